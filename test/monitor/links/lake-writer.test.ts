import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Lake } from '../../../src/lake/lake.js';
import { readState } from '../../../src/lake/state.js';
import { blankSite } from '../../../src/ingest/formats/stream/events.js';
import { createDecoder } from '../../../src/ingest/pipeline/log-file.js';
import { Journal } from '../../../src/monitor/journal/journal.js';
import { LakeWriter } from '../../../src/monitor/journal/lake-writer.js';
import { WriteFaults } from '../../../src/monitor/write-faults.js';
import { scratch } from '../../support/scratch.js';
import { decodeAll, seconds } from '../../support/streams.js';

const epochs = (count) => decodeAll(createDecoder('RTCM 3', '2020-01-01', true), seconds(0, count));
const head = () => ({ name: 'live', version: '', site: { ...blankSite(), marker: 'ROOF' } });

test('data across midnight goes to both days, and ticks during the last merge start no other', async () => {
  const [lake, warnings] = [Lake.create(scratch()), []];
  const writer = new LakeWriter(lake, (text) => warnings.push(text), 0);
  const journal = writer.open('ROOF', head);
  for (const event of decodeAll(createDecoder('RTCM 3', '2020-01-01', true), seconds(86_390, 30))) journal.add(event);
  const timer = setInterval(() => writer.tick(), 5);
  await writer.close().finally(() => clearInterval(timer));
  expect(warnings).toEqual([]);
  const states = [18_262, 18_263].map((day) => readState(lake, { station: 'ROOF', day }));
  expect(states.map(({ epochs, sources }) => [epochs, sources.length]).flat()).toEqual([10, 1, 20, 1]);
}, 300_000);

test('a journal that cannot be written holds what memory allows, and counts the rest', () => {
  const [folder, notes] = [join(scratch(), 'journal'), []];
  const journal = new Journal(folder, 'ROOF', head, new WriteFaults((text) => notes.push(text)), 2000);
  writeFileSync(folder, 'in the way');
  for (const event of epochs(100)) journal.add(event);
  expect(journal.close()).toBeUndefined();
  rmSync(folder);
  const stored = readFileSync(journal.close(), 'utf8').match(/^{"epoch"/gm).length;
  expect(stored).toBeLessThan(100);
  expect(journal.dropped).toBe(100 - stored);
  expect(notes).toContainEqual(expect.stringMatching(/^warning: new data of ROOF cannot be written .* lost/));
});

test('what never reached the disk is an error at the end', async () => {
  const lake = Lake.create(scratch());
  const writer = new LakeWriter(lake, () => {});
  writeFileSync(lake.statePath(), 'in the way');
  const journal = writer.open('ROOF', head);
  for (const event of epochs(30)) journal.add(event);
  await expect(writer.close()).rejects.toThrow('lost because the journal could not be written: 30.');
});
