import { expect, it } from 'vitest';
import { Warnings } from '../../../src/base/problems.js';
import { parseDay } from '../../../src/gnss/time.js';
import { readSatelliteMetadata } from '../../../src/ingest/formats/satellite-metadata.js';
import { METADATA_FILE as FILE } from '../../support/products.js';

const read = (text, warnings = new Warnings()) => readSatelliteMetadata(Buffer.from(text), warnings);

it('reads spans as the days whose noon they hold', () => {
  const vehicle = { svn: 'R901', block: 'GLO-K2' };
  expect(read(FILE)).toEqual({
    issuedDay: parseDay('2024-01-10'),
    assignments: [
      { ...vehicle, satellite: 'R25', fromDay: parseDay('2020-01-02'), toDay: parseDay('2021-01-01') },
      { ...vehicle, satellite: 'R26', fromDay: parseDay('2021-01-01'), toDay: Infinity },
    ],
    channels: [{ svn: 'R901', channel: -6, fromDay: parseDay('2020-01-01'), toDay: Infinity }],
  });
});

it('skips a damaged entry and names its line', () => {
  const warnings = new Warnings();
  expect(read(FILE.replace('50000', '5####'), warnings).assignments).toHaveLength(1);
  expect(warnings.list()).toEqual([expect.stringMatching(/^line 7: expected an SVN/)]);
});

it.each([
  [FILE.slice(0, FILE.indexOf('-SATELLITE/PRN')), /ends inside SATELLITE\/PRN/],
  [FILE.slice(0, FILE.indexOf('-SATELLITE/FREQ')), /ends inside SATELLITE\/FREQUENCY_CHANNEL/],
  [FILE.replace('R901', 'R902'), /R901 has a PRN but no block/],
  [FILE.replace('24:010', 'today'), /creation time/],
])('refuses a file that would mislead (%#)', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});
