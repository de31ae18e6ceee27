import { describe, expect, it } from 'vitest';
import { writeNavigation } from '../../src/simulator/writers/navigation.js';
import { writeObservations } from '../../src/simulator/writers/observations.js';
import { bodyOf } from './plain-reader.js';

const DAY = 18_797; // 2021-06-19, a Saturday in GPS week 2162
const _ = NaN;
const header = (types) => ({ marker: 'SM01', receiver: 'SIMULATED', positionM: [1, -2, 3.5], types });
const record = (satellite, values, lli = [], ssi = []) => ({ satellite, values, lli, ssi });
const epoch = (second, records, more = {}) => ({ day: DAY, ticks: second * 1e7, flag: 0, records, ...more });
const write = (types, epochs, version, hatanaka = false) =>
  Buffer.concat([...writeObservations(header(types), epochs, { version, hatanaka })]).toString();

describe('plain observations', () => {
  it('writes RINEX 3 fields in their columns', () => {
    const records = [record('G07', [20_000_000.1234, _, -0.5, 9_999_999_999.999], [_, 1, 1, 0], [7, 7, _, 9])];
    const text = write({ G: ['C1C', 'L1C', 'D1C', 'L2W'] }, [epoch(3723.5, records, { clockOffsetS: -1.5e-4 })], 3);
    expect(bodyOf(text)).toEqual([
      '> 2021 06 19 01 02  3.5000000  0  1      -0.000150000000',
      'G07  20000000.123 7                        -0.5001 9999999999.99909',
    ]);
    expect(text).toContain('G    4 C1C L1C D1C L2W                                      SYS / # / OBS TYPES\n');
    expect(text).toContain('  2021     6    19     1     2    3.5000000     GPS         TIME OF FIRST OBS\n');
  });

  it('wraps RINEX 2 after twelve satellites and five values', () => {
    const records = Array.from({ length: 13 }, (__, i) => record(`G${i + 10}`, [_, _, _, _, _, 6]));
    const text = write({ G: ['C1', 'L1', 'S1', 'P2', 'L2', 'S2'] }, [epoch(0, records, { clockOffsetS: 1e-9 })], 2);
    expect(bodyOf(text).slice(0, 4)).toEqual([
      ' 21  6 19  0  0  0.0000000  0 13G10G11G12G13G14G15G16G17G18G19G20G21 0.000000001',
      '                                G22',
      '',
      '         6.000',
    ]);
  });

  it.each([2, 3, 4])('labels version %i as simulated', (version) => {
    const lines = write({ G: [version === 2 ? 'C1' : 'C1C'] }, [epoch(0, [])], version).split('\n');
    expect(lines[1]).toBe('slipscope simulator                     20210619 000000 UTC PGM / RUN BY / DATE');
    expect(lines[2]).toMatch(/^SIMULATED DATA.{46}COMMENT$/);
  });

  it.each([
    ['a value too wide', epoch(0, [record('G01', [1e10])])],
    ['an infinite value', epoch(0, [record('G01', [-Infinity])])],
    ['an undeclared system', epoch(0, [record('E01', [1])])],
    ['too many values', epoch(0, [record('G01', [1, 2])])],
    ['a two-digit flag', epoch(0, [record('G01', [1], [10])])],
    ['a time past the day', epoch(86_400, [])],
  ])('refuses %s', (__, bad) => expect(() => write({ G: ['C1C'] }, [bad], 3)).toThrow(RangeError));
});

describe('Hatanaka', () => {
  it('raises the order of differences to three', () => {
    const epochs = [1, 8, 27, 64, 125].map((cube, i) => epoch(i, [record('G01', [cube / 1000])]));
    const lines = bodyOf(write({ G: ['C1C'] }, epochs, 3, true));
    expect(lines.filter((__, i) => i % 3 === 2)).toEqual(['3&1 &&', '7', '12', '6', '6']);
  });

  it('restarts after a blank, an absence and an event', () => {
    const epochs = [
      epoch(0, [record('G01', [1, 2], [_, 1]), record('G02', [3, 4])], { clockOffsetS: 5e-9 }),
      epoch(30, [record('G01', [1.5, _])], { clockOffsetS: 7e-9 }),
      epoch(60, [record('G01', [2, 5]), record('G02', [6, 7])]),
      epoch(61, [], { flag: 4, comments: ['NOTE'] }),
      epoch(90, [record('G01', [8, 9])]),
    ];
    expect(bodyOf(write({ G: ['C1', 'L1'] }, epochs, 2, true))).toEqual([
      ...['&21  6 19  0  0  0.0000000  0  2G01G02', '3&5', '3&1000 3&2000   1', '3&3000 3&4000'],
      ...['                3              1   &&&', '2', '500'],
      ...['              1 &              2   G02', '', '0 3&5000', '3&6000 3&7000'],
      ...['&21  6 19  0  1  1.0000000  4  1', `${'NOTE'.padEnd(60)}COMMENT`],
      ...['&21  6 19  0  1 30.0000000  0  1G01', '', '3&8000 3&9000'],
    ]);
  });
});

describe('navigation', () => {
  const clock = { clockBiasS: -1.25e-4, clockDrift: 0, clockDriftRate: 0, health: 0 };
  const at = (intoDayS) => ({ toeGpsS: DAY * 86_400 + intoDayS, tocGpsS: DAY * 86_400 + intoDayS });

  it('dates GLONASS in UTC and gives it in kilometres', () => {
    const state = { x: 1e7, y: -2e7, z: 3e6, vx: 1500, vy: 0, vz: -20, ax: 0, ay: 1e-6, az: 0, channel: -4 };
    expect(bodyOf(writeNavigation(DAY, [{ kind: 'state', satellite: 'R02', ...at(918), ...clock, ...state }]))).toEqual(
      [
        'R02 2021 06 19 00 15 00-1.250000000000E-04 0.000000000000E+00 5.193000000000E+05',
        '     1.000000000000E+04 1.500000000000E+00 0.000000000000E+00 0.000000000000E+00',
        '    -2.000000000000E+04 0.000000000000E+00 1.000000000000E-09-4.000000000000E+00',
        '     3.000000000000E+03-2.000000000000E-02 0.000000000000E+00 0.000000000000E+00',
      ],
    );
  });

  it('dates BeiDou in its own time and week', () => {
    const names = 'crs deltaN m0 cuc eccentricity cus sqrtA cic omega0 cis i0 crc omega omegaDot iDot'.split(' ');
    const orbit = Object.fromEntries(names.map((name, i) => [name, i + 1]));
    const ephemeris = { kind: 'kepler', satellite: 'C20', ...at(14), ...clock, ...orbit, groupDelayS: 3e-9 };
    expect(bodyOf(writeNavigation(DAY, [ephemeris]))).toEqual([
      'C20 2021 06 19 00 00 00-1.250000000000E-04 0.000000000000E+00 0.000000000000E+00',
      '     1.440000000000E+02 1.000000000000E+00 2.000000000000E+00 3.000000000000E+00',
      '     4.000000000000E+00 5.000000000000E+00 6.000000000000E+00 7.000000000000E+00',
      '     5.184000000000E+05 8.000000000000E+00 9.000000000000E+00 1.000000000000E+01',
      '     1.100000000000E+01 1.200000000000E+01 1.300000000000E+01 1.400000000000E+01',
      '     1.500000000000E+01 0.000000000000E+00 8.060000000000E+02 0.000000000000E+00',
      '     2.000000000000E+00 0.000000000000E+00 3.000000000000E-09 0.000000000000E+00',
      '     5.184000000000E+05 1.000000000000E+00',
    ]);
  });
});
