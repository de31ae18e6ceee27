import { expect, it } from 'vitest';
import { formatDay } from '../../../src/gnss/time.js';
import { FORMATS } from '../../../src/ingest/pipeline/formats.js';
import { identify } from '../../../src/ingest/pipeline/identify.js';
import { surveyFile } from '../../../src/ingest/pipeline/survey.js';
import { store } from '../../../src/ingest/pipeline/worker.js';
import { Lake } from '../../../src/lake/lake.js';
import { readRows } from '../../../src/lake/parquet.js';
import { newLake, saved } from '../../lake/support.js';
import { navigationHeader } from '../../support/products.js';
import { compact, header, textOf } from '../formats/observations/support.js';
import { SAMPLES } from './samples.js';

it('has one sample for each format, and no name twice', () => {
  const names = FORMATS.map(({ kind, name }) => `${kind}: ${name}`);
  expect(names.toSorted()).toEqual(Object.keys(SAMPLES).sort());
});

const AROUND = ['2024-01-09', '2024-01-10', '2024-01-11'];
const STALE = {
  'navigation: RINEX': AROUND,
  'navigation: receiver log': AROUND,
  'sp3: SP3': AROUND,
  'satellite-metadata: SINEX': 'all',
};

it.each(FORMATS)('recognises, reads and stores $kind as $name, and says what is stale', async ({ kind, name }) => {
  const [version, table, content] = SAMPLES[`${kind}: ${name}`];
  const path = saved('sample', Array.isArray(content) ? textOf(content) : content);
  const [file] = (await surveyFile({ path, name: path, explicit: true }, '')).readable;
  expect(file).toMatchObject({ kind, format: name, version, simulated: false });

  const lake = Lake.create(newLake()).root;
  const [{ refusal, days }] = await store({ lake, files: [{ ...file, log: { date: '2024-01-10' } }] });
  expect(refusal).toBeUndefined();
  expect(days === 'all' ? days : days.map(formatDay)).toEqual(STALE[`${kind}: ${name}`] ?? []);
  const listed = `SELECT kind, version FROM '${lake}/sources/*/*.parquet'
    WHERE hash IN (SELECT source FROM '${lake}/${table}/**/*.parquet')`;
  expect(await readRows(listed)).toEqual([{ kind, version }]);
});

const identified = (text) => identify(Buffer.from(text, 'latin1'));

it.each([
  ['observations', '2.11', ['', header('2.11', [])]],
  ['observations', '4.00', [compact('3.0'), header('4.00', [])]],
  ['observations', '?[1m3', header('\x1b[1m3', [])],
  ['navigation', '2.01', navigationHeader('2.01', 'G')],
])('knows %s %s', (kind, version, lines) => {
  expect(identified(textOf(lines))).toMatchObject({ kind, version, simulated: false });
});

it.each([
  [/empty/, ' \n'],
  [/login/, '\n<!DOCTYPE html>'],
  [/Git LFS/, 'version https://git-lfs.github.com/spec/v1'],
  [/xz/, '\xfd7zXZ\0'],
  [/binary/, 'a\0b'],
  [/meteorological/, textOf(navigationHeader('2.11', 'M'))],
  [/lost its first line/, textOf(header('2.11', []).slice(1))],
])('says that a file is %s', (description, text) => {
  expect(identified(text)).toMatchObject({ description: expect.stringMatching(description) });
});
