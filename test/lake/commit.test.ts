import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Commit } from '../../src/lake/commit.js';
import { Lake } from '../../src/lake/lake.js';
import { readState } from '../../src/lake/state.js';
import { withSession } from '../../src/analytics/engine/session.js';
import { DAY, newLake, rinex, rows, saved, store } from './support.js';

const id = { station: 'ABCD', day: DAY };
const piece = (second) => saved('piece', rinex({ seconds: [second] }));

it('discards a commit made against a revision that a rival has replaced', () => {
  const lake = Lake.create(newLake());
  const [slow, fast] = [new Commit(lake, id, undefined), new Commit(lake, id, undefined)];
  writeFileSync(slow.file('epochs'), 'slow');
  writeFileSync(fast.file('epochs'), 'fast');
  fast.publish({ revision: 'fast' });
  slow.publish({ revision: 'slow' });
  expect(readState(lake, id).revision).toBe('fast');
  expect(readFileSync(lake.stationDayFile('epochs', id), 'utf8')).toBe('fast');
  expect(existsSync(lake.statePath('pending', '2021-06-19_ABCD'))).toBe(false);
});

it('asks again when a station-day changes between two looks at it', async () => {
  const lake = newLake();
  await store(lake, piece(0));
  const answer = await withSession({ lake }, async (session) => {
    const [before] = session.peek([id]);
    await store(lake, piece(30));
    return [before.epochs, session.peek([id])[0].epochs];
  });
  expect(answer).toEqual([2, 2]);
});

it('rebuilds derived tables of another method version on first use', async () => {
  const lake = Lake.create(newLake());
  await store(lake.root, piece(0));
  const old = { ...readState(lake, id), revision: 'old', derivedFrom: { method: 0, inputs: '' } };
  writeFileSync(lake.statePath('days', '2021-06-19', 'ABCD.json'), JSON.stringify(old));
  writeFileSync(join(lake.root, 'tracking', 'day=2021-06-19', 'station=ABCD', 'data.parquet'), '');
  expect(await rows(lake.root, 'SELECT satellite FROM tracking')).toEqual([{ satellite: 'G01' }]);
});
