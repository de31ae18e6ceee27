import { describe, expect, it } from 'vitest';
import { readBiasSinex } from '../../../src/ingest/formats/bias-sinex.js';
import { looksLikeCodeDcb, readCodeDcb } from '../../../src/ingest/formats/code-dcb.js';
import { dcbFile, readWith, sinexFile, sinexLine, timeS } from '../../support/products.js';

const midnightS = (day) => timeS(`${day}T00:00:00`);

describe('Bias-SINEX', () => {
  const read = (body, timeSystem?) => readWith(readBiasSinex, sinexFile(body, timeSystem));
  const NAMES = 'DSB  G048 G07           C1W  C2W';

  it('reads values that fill or overflow the field whole', () => {
    const { result } = read([
      sinexLine(NAMES, '-1.23456789012345E+01', '1.23456E-02'),
      sinexLine(NAMES, '-1.234567890123456E+01', '1.234567E-02'),
    ]);
    expect(result[0]).toEqual({
      agency: 'TST',
      kind: 'DSB',
      system: 'G',
      satellite: 'G07',
      station: undefined,
      observable1: 'C1W',
      observable2: 'C2W',
      startGpsS: midnightS('2024-01-10'),
      endGpsS: midnightS('2024-01-11'),
      value: -12.3456789012345,
      sigma: 0.0123456,
      unit: 'ns',
    });
    expect(result[1]).toMatchObject({ value: -12.34567890123456, sigma: 0.01234567 });
  });

  it('reads stations, cycles, open ends and UTC', () => {
    const line = sinexLine('OSB  E    E   abcd00XYZ L1C', '0.25', '', 'cyc', '2024:010:00000 0000:000:00000');
    expect(read([line], 'UTC').result).toMatchObject([
      {
        system: 'E',
        satellite: undefined,
        station: 'ABCD',
        observable2: undefined,
        unit: 'cyc',
        value: 0.25,
        sigma: NaN,
      },
    ]);
    expect(read([line], 'UTC').result).toMatchObject([{ startGpsS: midnightS('2024-01-10') + 18, endGpsS: NaN }]);
  });

  it.each([
    [sinexLine(NAMES, '', '0.5'), /expected a value/],
    [sinexLine(NAMES, '1.5', '0.5', 'm'), /expected the unit/],
    [sinexLine(NAMES, '1.5', '0.5').replace(':010:', ':410:'), /expected a time/],
  ])('skips only the bad line, case %#', (line, warning) => {
    const { result, warnings } = read([line, sinexLine(NAMES, '2.5', '0.5')]);
    expect(result).toMatchObject([{ value: 2.5 }]);
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`^line 7: ${warning.source}`))]);
  });
});

describe('DCB tables', () => {
  it('reads satellites and stations for the month in the title', () => {
    const common = { agency: 'COD', kind: 'DSB', unit: 'ns', observable1: 'P1', observable2: 'C1' };
    const month = { startGpsS: midnightS('2023-12-01'), endGpsS: midnightS('2024-01-01') };
    expect(readWith(readCodeDcb, dcbFile()).result).toEqual([
      { ...common, ...month, system: 'G', satellite: 'G07', value: -1.25, sigma: 0.015 },
      { ...common, ...month, system: 'R', station: 'ABCD', value: 12.375, sigma: 0.125 },
    ]);
  });

  it('dates a sliding solution, and no other', () => {
    const first = (title) => readWith(readCodeDcb, dcbFile(title)).result[0];
    expect(first('30-DAY SOLUTION, ENDING D031, 2024')).toMatchObject({
      startGpsS: midnightS('2024-01-02'),
      endGpsS: midnightS('2024-02-01'),
    });
    expect(first('MY OWN')).toMatchObject({ agency: '', startGpsS: NaN, endGpsS: NaN });
  });

  it('is known by its headings', () => {
    expect(looksLikeCodeDcb(dcbFile().join('\r\n'))).toBe(true);
    expect(looksLikeCodeDcb('Notes on DIFFERENTIAL (P1-P2) CODE BIASES')).toBe(false);
  });
});
