import { describe, expect, it } from 'vitest';
import { readSp3 } from '../../../src/ingest/formats/sp3.js';
import { readWith, sp3Epoch, sp3File, sp3Position, timeS } from '../../support/products.js';

const read = (body, timeSystem?) => readWith(readSp3, sp3File(body, timeSystem));
const position = (satellite = 'G07', clockUs = 125.5) =>
  sp3Position(satellite, -15_000.5, 20_000.25, 9000.125, clockUs);
const START_S = timeS('2024-01-10T00:00:00');
const minutes = (track) => [...track.gpsS].map((gpsS) => (gpsS - START_S) / 60);

describe('SP3', () => {
  it('gives metres and seconds, takes a blank letter as GPS and leaves out low orbiters', () => {
    const one = (value) => Float64Array.of(value);
    expect(read([sp3Epoch(0), position('  7'), 'V  7  1.0', position('L51')])).toEqual({
      result: [
        {
          satellite: 'G07',
          gpsS: one(START_S),
          xM: one(-15_000_500),
          yM: one(20_000_250),
          zM: one(9_000_125),
          clockS: one(125.5e-6),
        },
      ],
      warnings: [],
    });
  });

  it.each([
    ['ccc', 0],
    ['GAL', 0],
    ['BDT', 14],
    ['UTC', 18],
    ['GLO', 18],
    ['TAI', -19],
  ])('converts %s', (name, offsetS) => {
    expect(read([sp3Epoch(0), position()], name).result[0].gpsS[0]).toBe(START_S + offsetS);
  });

  it('refuses a time system that it does not know', () => {
    expect(() => read([sp3Epoch(0), position()], 'XYZ')).toThrow(/line 3: expected GPS.*'XYZ'/);
  });

  it('leaves out zero positions and manoeuvres, and makes 999999 clocks missing', () => {
    const lines = [sp3Position('G07', 0, 0, 0, 1), `${position().padEnd(78)}M`, position('G07', 999_999.999999)];
    const [track] = read(lines.flatMap((line, index) => [sp3Epoch(15 * index), line])).result;
    expect(minutes(track)).toEqual([30]);
    expect(track.clockS[0]).toBeNaN();
  });

  it('never files positions under the epoch before a damaged epoch line', () => {
    for (const damaged of [[], ['*  2024  1 1x'], [sp3Epoch(15).replace('*', '?')]]) {
      const { result, warnings } = read([
        sp3Epoch(0),
        position(),
        ...damaged,
        position(),
        position('G08'),
        sp3Epoch(30),
        position(),
      ]);
      expect(result.map(minutes)).toEqual([[0, 30]]);
      expect(warnings).toEqual([expect.stringMatching(/^line 8: expected/)]);
    }
  });
});
