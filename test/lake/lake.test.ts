import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Lake } from '../../src/lake/lake.js';
import { scratch } from '../support/scratch.js';
import { newLake, rinex, rows, saved, store } from './support.js';

it.each([`it's a "lake"`, 'a[1] {b,c} *?', 'station=WXYZ/day=1999-01-01/phase=7', 'żółw 100%20', 'back\\slash'])(
  'works in a folder named %s',
  async (name) => {
    const lake = join(scratch(), name);
    for (const second of [0, 30]) await store(lake, saved('piece', rinex({ seconds: [second], marker: '0123' })));
    const query = 'SELECT day, station, sum(phase) AS total FROM observations GROUP BY ALL';
    expect(await rows(lake, query)).toEqual([{ day: '2021-06-19', station: '0123', total: 2 }]);
    expect(await rows(lake, 'SELECT DISTINCT day, station FROM sources')).toEqual([
      { day: '2021-06-19', station: '0123' },
    ]);
  },
);

it('refuses a newer format, for reading and for writing', () => {
  const { root } = Lake.create(newLake());
  writeFileSync(join(root, 'slipscope-lake.json'), '{"formatVersion":2}');
  expect(() => Lake.open(root)).toThrow(/format version 2.*Upgrade slipscope/);
  expect(() => Lake.create(root)).toThrow(/format version 2/);
  expect(readdirSync(root)).toEqual(['slipscope-lake.json']);
});

it("does not make a lake among someone's files", () => {
  expect(() => Lake.create(join(saved('thesis.tex', ''), '..'))).toThrow(/holds other files/);
});
