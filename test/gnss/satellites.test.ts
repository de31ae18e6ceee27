import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Warnings } from '../../src/base/problems.js';
import { builtInSatellites, generationOf, Satellites } from '../../src/gnss/satellites.js';
import { parseDay } from '../../src/gnss/time.js';
import { readSatelliteMetadata } from '../../src/ingest/formats/satellite-metadata.js';
import { corpus, describeCorpus } from '../support/corpus.js';

const builtIn = builtInSatellites();

it('knows that G01 was three vehicles within 2024', () => {
  const blocks = ['2024-01-10', '2024-05-10', '2024-12-31'].map((day) => builtIn.vehicle('G01', parseDay(day)).block);
  expect(blocks).toEqual(['GPS-IIF', 'GPS-IIR-M', 'GPS-IIIA']);
});

it('counts GPS as modernized from IIR-M on', () => {
  const blocks = ['GPS-IIA', 'GPS-IIR-B', 'GPS-IIR-M', 'GPS-IIIA', 'NEW'];
  expect(blocks.map(generationOf)).toEqual(['legacy', 'legacy', 'modernized', 'modernized', 'unknown']);
});

describe('facts from the user', () => {
  const assignments = [
    { satellite: 'G01', svn: 'G999', block: 'GPS-IIIF', fromDay: parseDay('2019-01-01'), toDay: Infinity },
  ];
  const issued = (day) => new Satellites({ issuedDay: parseDay(day), assignments, channels: [] }, builtIn);
  const svn = (satellites, name, day) => satellites.vehicle(name, parseDay(day))?.svn;

  it('override the table for the PRNs that they list', () => {
    expect(svn(issued('2030-01-01'), 'G01', '2020-01-01')).toBe('G999');
    expect(svn(issued('2030-01-01'), 'G01', '2018-01-01')).toBeUndefined();
    expect(svn(issued('2030-01-01'), 'G01', '2031-01-01')).toBe('G999');
  });

  it('fall back to it for other PRNs, and for later days if it is newer', () => {
    expect(svn(issued('2030-01-01'), 'G02', '2020-01-01')).toBe('G061');
    expect(svn(issued('2021-01-01'), 'G01', '2022-01-01')).toBe('G063');
  });
});

describeCorpus('the IGS metadata file', () => {
  it('agrees with the built-in table and with its reader, for every PRN every 53 days', () => {
    const bytes = readFileSync(corpus('reference/satellites/igs_satellite_metadata.snx'));
    const rows = (name) =>
      bytes
        .toString('latin1')
        .split(`+SATELLITE/${name}`)[1]
        .split('\n-')[0]
        .split('\n')
        .slice(1)
        .filter((line) => line[0] === ' ')
        .map((line) => line.trim().split(/\s+/));
    const [identifiers, prns, channels] = ['IDENTIFIER', 'PRN', 'FREQUENCY_CHANNEL'].map(rows);
    const read = new Satellites(readSatelliteMetadata(bytes, new Warnings()));
    const names = new Set(prns.map((row) => row[3]));
    expect(names.size).toBeGreaterThan(150);
    for (let day = parseDay('1990-01-01'); day < parseDay('2026-02-01'); day += 53) {
      const year = new Date(day * 864e5).getUTCFullYear();
      const noon = `${year}:${String(day - Date.UTC(year, 0, 0) / 864e5).padStart(3, '0')}:43200`;
      const holds = ([, from, to]) => from <= noon && (to.startsWith('0000') || noon < to);
      const [flying, tuned] = [prns.filter(holds), channels.filter(holds)];
      const expected = [...names].map((name) => {
        const svn = flying.findLast((row) => row[3] === name)?.[0];
        return [
          svn,
          identifiers.find((row) => row[0] === svn)?.[3],
          tuned.findLast((row) => row[0] === svn)?.[3],
        ].join();
      });
      for (const satellites of [builtIn, read]) {
        const found = [...names].map((name) => satellites.vehicle(name, day));
        expect(
          found.map((each) => [each?.svn, each?.block, each?.glonassChannel].join()),
          noon,
        ).toEqual(expected);
      }
    }
  });
});
