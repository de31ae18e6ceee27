import { describe, expect, it } from 'vitest';
import { readIonex } from '../../../src/ingest/formats/ionex.js';
import { ionexFile, ionexMap, labelled, readWith, timeS } from '../../support/products.js';

const read = (maps, extra?) => readWith(readIonex, ionexFile(maps, extra));
const ROWS = [
  [1, 23, 456],
  [10_157, 10_167, 9999],
];
const exponent = (value) => [labelled(value.padStart(6), 'EXPONENT')];

describe('IONEX', () => {
  it('reads touching values, 9999, hour 24 and RMS maps', () => {
    const { result, warnings } = read([
      ionexMap('TEC', 0, ROWS),
      ionexMap('TEC', 24, ROWS),
      ionexMap('RMS', 24, [
        [1, 2, 3],
        [4, 5, 6],
      ]),
    ]);
    expect(warnings).toEqual([]);
    expect(result.agency).toBe('TEST');
    expect(result.maps[0].rmsTecu).toBeUndefined();
    expect(result.maps[1]).toEqual({
      utcS: timeS('2024-01-11T00:00:00'),
      heightKm: 450,
      latitudesDeg: Float64Array.of(10, 5),
      longitudesDeg: Float64Array.of(-180, 0, 180),
      vtecTecu: Float64Array.of(0.1, 2.3, 45.6, 1015.7, 1016.7, NaN),
      rmsTecu: Float64Array.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
    });
  });

  it('applies an exponent from where it stands', () => {
    const changing = ionexMap('TEC', 1, ROWS).toSpliced(4, 0, ...exponent('0'));
    const { maps } = read([ionexMap('TEC', 0, ROWS), changing, ionexMap('TEC', 2, ROWS)], exponent('-2')).result;
    expect(maps.map(({ vtecTecu }) => [vtecTecu[1], vtecTecu[3]])).toEqual([
      [0.23, 101.57],
      [0.23, 10_157],
      [23, 10_157],
    ]);
  });

  const map = ionexMap('TEC', 0, ROWS);
  it.each([
    [map.with(3, '    1   x3  456'), /line 12: expected a whole number, found 'x3'/],
    [map.with(3, '    1   23  45'), /line 12: expected 3 values of 5 columns/],
    [map.toSpliced(2, 2), /line 11: expected latitude 10/],
    [map.slice(0, 4), /line 13: expected LAT\/LON1/],
  ])('skips only the damaged map, case %#', (damaged, warning) => {
    const { result, warnings } = read([damaged, ionexMap('TEC', 2, ROWS)]);
    expect(result.maps).toMatchObject([{ utcS: timeS('2024-01-10T02:00:00') }]);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('refuses three-dimensional maps', () => {
    expect(() => read([map], [labelled('     3', 'MAP DIMENSION')])).toThrow(/expected maps of dimension 2/);
  });

  it('reads biases with the pair that the block or a comment names', () => {
    const { biases } = read(
      [map],
      [
        labelled('DIFFERENTIAL CODE BIASES', 'START OF AUX DATA'),
        labelled('    07    -1.250     0.015', 'PRN / BIAS / RMS'),
        labelled('Reference observables for ABCD 12345M001 (E): C1C-C5Q', 'COMMENT'),
        labelled('   E  abcd 12345M001          12.375     0.125', 'STATION / BIAS / RMS'),
        labelled('Biases [P1-C1]', 'START OF AUX DATA'),
        labelled('   R07     0.500     0.010', 'PRN / BIAS / RMS'),
      ],
    ).result;
    const day = { startGpsS: timeS('2024-01-10T00:00:00'), endGpsS: timeS('2024-01-11T00:00:00') };
    expect(biases).toMatchObject([
      {
        ...day,
        agency: 'TEST',
        satellite: 'G07',
        station: undefined,
        observable1: 'P1',
        observable2: 'P2',
        value: -1.25,
      },
      { system: 'E', satellite: undefined, station: 'ABCD', observable1: 'C1C', observable2: 'C5Q', sigma: 0.125 },
      { satellite: 'R07', observable2: 'C1' },
    ]);
  });
});
