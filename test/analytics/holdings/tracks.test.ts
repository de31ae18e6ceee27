import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ingest, tracks } from '../../../src/index.js';
import { corpus, describeCorpus, expectedRows } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';

const turn = (a, b) => Math.abs(((a - b + 540) % 360) - 180);

describeCorpus('sky tracks of BELE', () => {
  const lake = join(scratch(), 'lake');
  const files = ['BELE00BRA_R_20240100000_01D_30S_MO.crx.gz', 'BRDC00IGS_R_20240100000_01D_MN.rnx.gz'];
  beforeAll(() =>
    ingest(
      files.map((name) => corpus(`days/2024-01-10/${name}`)),
      { lake },
    ),
  );

  test("single epochs agree with RTKLIB's look angles", async () => {
    const { rows } = await tracks({ lake, system: 'gps', bin: '30s' });
    const found = new Map(rows.map((row) => [`${row.time} ${row.satellite}`, row]));
    const pairs = expectedRows('look-angles-BELE-2024-01-10.csv')
      .map((row) => [row, found.get(`${row.time} ${row.satellite}`)])
      .filter(([, own]) => own);
    expect(pairs.length).toBeGreaterThan(100);
    for (const [{ azimuth, elevation }, own] of pairs) {
      expect(Math.abs(own.elevation - elevation)).toBeLessThan(0.02);
      expect(turn(own.azimuth, Number(azimuth)) * Math.cos((elevation * Math.PI) / 180)).toBeLessThan(0.02);
      expect(own.epochs).toBe(1);
    }
  });

  test('a bin that crosses north points north', async () => {
    const [fine, coarse] = await Promise.all(['30s', '10m'].map((bin) => tracks({ lake, system: 'gps', bin })));
    const crossings = fine.rows.filter((row, at) => {
      const next = fine.rows[at + 1];
      return next?.satellite === row.satellite && row.elevation < 60 && Math.abs(next.azimuth - row.azimuth) > 359;
    });
    expect(crossings.length).toBeGreaterThan(0);
    for (const { satellite, time } of crossings) {
      const bin = coarse.rows.find((row) => row.satellite === satellite && row.time === `${time.slice(0, 15)}0:00`);
      expect(turn(bin.azimuth, 0)).toBeLessThan(10);
    }
  });
});
