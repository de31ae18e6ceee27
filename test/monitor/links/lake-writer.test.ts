import { expect, test } from 'vitest';
import { Lake } from '../../../src/lake/lake.js';
import { readState } from '../../../src/lake/state.js';
import { blankSite } from '../../../src/ingest/formats/stream/events.js';
import { createDecoder } from '../../../src/ingest/pipeline/log-file.js';
import { LakeWriter } from '../../../src/monitor/journal/lake-writer.js';
import { scratch } from '../../support/scratch.js';
import { decodeAll, seconds } from '../../support/streams.js';

test('data across midnight goes to both days, and ticks during the last merge start no other', async () => {
  const [lake, warnings] = [Lake.create(scratch()), []];
  const writer = new LakeWriter(lake, (text) => warnings.push(text), 0);
  const journal = writer.open('ROOF', () => ({ name: 'live', version: '', site: { ...blankSite(), marker: 'ROOF' } }));
  for (const event of decodeAll(createDecoder('RTCM 3', '2020-01-01', true), seconds(86_390, 30))) journal.add(event);
  const timer = setInterval(() => writer.tick(), 5);
  await writer.close().finally(() => clearInterval(timer));
  expect(warnings).toEqual([]);
  const states = [18_262, 18_263].map((day) => readState(lake, { station: 'ROOF', day }));
  expect(states.map(({ epochs, sources }) => [epochs, sources.length]).flat()).toEqual([10, 1, 20, 1]);
}, 300_000);
