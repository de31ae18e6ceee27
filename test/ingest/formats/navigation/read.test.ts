import { describe, expect, it } from 'vitest';
import { readNavigation } from '../../../../src/ingest/formats/navigation/read.js';
import {
  keplerRows,
  navigationHeader,
  navigationRecord,
  readWith,
  stateRows,
  timeS,
} from '../../../support/products.js';

const read = (input) => readWith(readNavigation, input);
const kepler = (satellite = 'G07', rows = keplerRows()) => navigationRecord(`${satellite} 2024 01 10 02 00 00`, rows);
const version3 = (...records) => [...navigationHeader('3.04'), ...records.flat()];
const version4 = (...records) => [...navigationHeader('4.02'), ...records.flat()];
const EPOCH_S = timeS('2024-01-10T02:00:00');

const G07 = {
  kind: 'kepler',
  satellite: 'G07',
  message: 'LNAV',
  toeGpsS: EPOCH_S,
  tocGpsS: EPOCH_S,
  health: 0,
  clockBiasS: 1.5e-4,
  clockDrift: -2.5e-12,
  clockDriftRate: 1e-20,
  crs: -31.25,
  deltaN: 4.5e-9,
  m0: 1.25,
  cuc: -1.5e-6,
  eccentricity: 0.0125,
  cus: 8.5e-6,
  sqrtA: 5153.5,
  cic: 3.5e-8,
  omega0: -2.25,
  cis: -6.5e-8,
  i0: 0.96,
  crc: 212.5,
  omega: 0.75,
  omegaDot: -8.25e-9,
  iDot: 2.5e-10,
  aDotMS: 0,
  deltaNDot: 0,
};

describe('RINEX navigation', () => {
  it.each([
    ['2', [...navigationHeader('2.11', 'N', 'GPS'), ...navigationRecord(' 7 24  1 10  2  0  0.0', keplerRows())]],
    ['3', version3(kepler())],
    ['3, a blank in the satellite', version3(kepler('G 7'))],
    ['3, D exponents', version3(kepler().map((line) => line.replaceAll('E', 'D')))],
    ['3, d exponents', version3(kepler().map((line) => line.replaceAll('E', 'd')))],
    ['3, no leading zero', version3(kepler().map((line) => line.replace('9.600000000000E-01', ' .960000000000D+00')))],
    [
      '3, blank and spare fields',
      version3(kepler('G07', keplerRows().with(5, [2.5e-10, null, null]).with(7, [1, 2, 3, 4]))),
    ],
    ['3, a week modulo 1024', version3(kepler('G07', keplerRows().with(5, [2.5e-10, 1, 248, 0])))],
    [
      '4',
      version4('> ION G07 LNAV', '    2024 01 10 00 00 00 1.0', '> EPH G07 LNAV', kepler(), '> STO G LNAV', '    x'),
    ],
  ])('reads version %s', (_, lines) => expect(read(lines)).toEqual({ result: [G07], warnings: [] }));

  it.each([
    ['G', '', ' 7', stateRows(), 'R07'],
    ['H', '', '31', stateRows(), 'S31'],
    ['E', '', ' 7', keplerRows(), 'E07'],
    ['J', '', ' 1', keplerRows(), 'J01'],
    ['N', 'J', 'J 1', keplerRows(), 'J01'],
  ])('tells the system of a version 2 file of type %s %s', (type, system, number, rows, satellite) => {
    const lines = [
      ...navigationHeader('2.12', type, system),
      ...navigationRecord(`${number} 24  1 10  2  0  0.0`, rows),
    ];
    expect(read(lines).result).toMatchObject([{ satellite }]);
  });

  it('takes toe = 0 as the start of the nearest week', () => {
    const lines = version3(navigationRecord('G07 2019 04 06 23 59 44', keplerRows(0)));
    expect(read(lines).result[0].toeGpsS).toBe(timeS('2019-04-07T00:00:00'));
  });

  it('converts BeiDou time and UTC, and leaves SBAS in GPS time', () => {
    const { result } = read(version3(kepler('C20'), kepler('R07', stateRows()), kepler('S31', stateRows())));
    expect(result.map(({ toeGpsS, tocGpsS }) => [toeGpsS - EPOCH_S, tocGpsS - EPOCH_S])).toEqual([
      [14, 14],
      [18, 18],
      [0, 0],
    ]);
  });

  it('reads GLONASS records of four and five lines, in metres', () => {
    const { result, warnings } = read(
      version3(kepler('R07', stateRows()), kepler('R27', [...stateRows(252), [179, null, 2]])),
    );
    const state = { x: 11_000_500, y: -9_000_250, z: 21_000_125, vx: -1250, vy: 2500, vz: 1750, channel: -4 };
    expect(result).toMatchObject([{ ...state, clockBiasS: 2.5e-5, clockDriftRate: 0 }, state]);
    expect(result[0].az).toBeCloseTo(3e-6, 15);
    expect(warnings).toEqual([]);
  });

  it('reads NavIC with short lines or without its last', () => {
    const rows = keplerRows().with(5, [2.5e-10, null, 2296]).with(6, [2, 0, -5e-9]).with(7, [1]);
    const { result } = read(version3(kepler('I02', rows), kepler('I03', rows.slice(0, 7))));
    expect(result).toEqual([
      { ...G07, satellite: 'I02' },
      { ...G07, satellite: 'I03' },
    ]);
  });

  it('tells I/NAV from F/NAV, and keeps a blank health word missing', () => {
    const galileo = (sources) => kepler('E07', keplerRows().with(5, [0, sources, 2296]).with(6, [3.12]));
    expect(read(version3(galileo(517), galileo(258))).result).toMatchObject([
      { message: 'INAV', health: NaN },
      { message: 'FNAV' },
    ]);
  });

  it('does not take the time of prediction in CNAV for toe', () => {
    const rows = [...keplerRows(100_000).with(1, [0.01, 1, 0, 1]).with(5, [0, 5e-14, 0, 0]), [1]];
    const { result } = read(version4('> EPH G07 CNAV', kepler('G07', rows)));
    expect(result).toMatchObject([{ toeGpsS: EPOCH_S, aDotMS: 0.01, deltaNDot: 5e-14 }]);
  });

  const other = kepler('G08');
  it.each([
    [other.with(2, other[2].replace('5.1535', '5.1x35')), /line 6: expected a number.*'5.1x35/],
    [other.with(2, other[2].slice(0, -1)), /line 6: expected a number.*E\+0'/],
    [other.with(2, other[2].slice(0, -19)), /line 6: expected a number in field 4, found nothing/],
    [other.with(2, other[2].slice(1)), /line 6: expected a number/],
    [other.toSpliced(3, 1), /line 4: expected 8 lines for G08 LNAV, found '7'/],
    [other.with(0, other[0].replace(' 01 10', ' 13 10')), /line 4: expected a satellite and an epoch/],
    [kepler('X08'), /line 4: expected a satellite/],
    [kepler('G08', keplerRows(5)), /line 7: expected a toe within a day/],
  ])('skips only the bad record, case %#', (record, warning) => {
    expect(read(version3(record, kepler()))).toEqual({ result: [G07], warnings: [expect.stringMatching(warning)] });
  });

  it.each([
    ['> EPH G08 ABCD', /line 4: expected a message type of G08 .*'ABCD'/],
    ['> NEW G08 LNAV', /line 4: expected an EPH, STO, EOP or ION record/],
    ['> EPH G09 LNAV', /line 5: expected an ephemeris of G09, found 'G08'/],
  ])('skips only the record under %s', (mark, warning) => {
    const lines = version4(mark, other, '> EPH G07 LNAV', kepler());
    expect(read(lines)).toEqual({ result: [G07], warnings: [expect.stringMatching(warning)] });
  });

  it('refuses other files', () => {
    expect(() => read(navigationHeader('3.04', 'O'))).toThrow(/line 1: expected .* navigation file/);
    expect(() => read(navigationHeader('3.04').slice(0, 2))).toThrow(/expected END OF HEADER/);
  });
});
