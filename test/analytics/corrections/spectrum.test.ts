import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { correctSpectrum } from '../../../dist/index.js';
import { readSpectrum } from '../../../src/analytics/corrections/spectrum-csv.js';
import { scratch } from '../../support/scratch.js';

const lake = join(scratch(), 'none');
const source = (megahertz) => 50 * (megahertz / 100) ** -0.7;
const megahertzes = Array.from({ length: 400 }, (_, at) => 60 + at * 0.2);

/** Simulated: 30 TECU in 40,000 nT. */
function received({ angleRad = 0, noise = 0, polarised = 1, write = (power) => power, name = 'power' } = {}) {
  const lines = megahertzes.map((megahertz, at) => {
    const turnRad = (2.3648e4 * 4e-5 * 30e16) / (megahertz * 1e6) ** 2;
    const share = polarised * Math.cos(angleRad + turnRad) ** 2 + (1 - polarised) / 2;
    return `${megahertz},${write(source(megahertz) * (share + noise * Math.sin(at ** 2)))}`;
  });
  return [`frequency_mhz,${name}`, ...lines].join('\n');
}

const worst = (rows, read = (value) => value) =>
  Math.max(
    ...rows.filter((row) => !row.masked).map((row) => Math.abs(read(row.corrected) / source(row.frequency_mhz) - 1)),
  );

describe('a simulated spectrum', () => {
  it('is restored from a file, with its nulls masked', async () => {
    const file = join(scratch(), 'spectrum.csv');
    writeFileSync(file, `\ufeff${received()}`, 'utf16le');
    const { rows, notes } = await correctSpectrum({ lake, file, tec: 30, bParallel: 40_000 });
    expect(worst(rows)).toBeLessThan(1e-6);
    expect(rows.map((row) => row.corrected === null)).toEqual(
      rows.map((row) => row.measured < 0.1 * source(row.frequency_mhz)),
    );
    expect(rows.filter((row) => row.masked).length).toBeGreaterThan(50);
    expect(notes.join()).not.toContain('do not match');
  });

  it('is restored in decibels when partly polarised', async () => {
    const csv = received({
      polarised: 0.4,
      angleRad: Math.PI / 6,
      write: (power) => 10 * Math.log10(power),
      name: 'Level (dBm)',
    });
    const { rows } = await correctSpectrum({ lake, csv, tec: 30, bParallel: 40_000, polarisation: 0.4, angle: 30 });
    expect(worst(rows, (decibels) => 10 ** (decibels / 10))).toBeLessThan(1e-6);
  });

  it.each([24, 36])('is flagged with %s TECU, and restored by --fit in noise', async (tec) => {
    const given = { lake, csv: received({ angleRad: 0.7, noise: 0.005 }), tec, bParallel: 40_000 };
    expect((await correctSpectrum(given)).notes.join()).toContain('do not match');
    const { rows, notes } = await correctSpectrum({ ...given, fit: true });
    expect(rows[0].rotation_measure_rad_m2).toBeCloseTo(3.157, 2);
    expect(rows[0].angle_deg).toBeCloseTo(40.1, 0);
    expect(worst(rows)).toBeLessThan(0.06);
    expect(notes.join()).not.toContain('do not match');
  });

  it('is not fitted with too few fringes', async () => {
    await expect(correctSpectrum({ lake, csv: received(), rotationMeasure: 0.1, fit: true })).rejects.toThrow(
      '--fit needs',
    );
  });
});

describe('its CSV', () => {
  it.each([
    'Frequency (GHz),flux\n0.1,1.5\n0.2,\n',
    'Sweep 3, frequency scan\r\n\r\nPower;Freq [MHz]\r\n1,5;100,0\r\nn/a;200,0\r\n;\r\n',
    '# f\tT\n100MHz\t1.5\n200000 kHz\tNaN',
    'frequency,power\n[MHz],[W]\n100,1.5\n# a pause\n200,',
    'frequency,phase,power\n1e8,3,1.5\n2e8,4,-',
  ])('reads %j', async (text) => {
    expect((await readSpectrum(text, {})).channels).toEqual([
      { hertz: 1e8, value: 1.5 },
      { hertz: 2e8, value: NaN },
    ]);
  });

  it.each([',', '\t'])('leaves out a row with no frequency, and says which (%j)', async (delimiter) => {
    const csv = 'f_mhz,power\n100,1\n,2\n102,3\n'.replaceAll(',', delimiter);
    const { rows, notes } = await correctSpectrum({ lake, csv, rotationMeasure: 1 });
    expect(rows).toMatchObject([
      { frequency_mhz: 100, measured: 1 },
      { frequency_mhz: 102, measured: 3 },
    ]);
    expect(notes).toContain('--csv: line 3: a row with no frequency is left out');
  });

  it.each([
    ['100,1\n', 'expected a header'],
    ['frequency,power\n100,1', 'line 2: the frequency 100 has no unit'],
    ['f_mhz,a,b\n100,1,2', '--column: one of a, b'],
    ['f_mhz,power\n100,1\n101,high', "line 3: expected a number, found 'high'"],
    ['f_mhz,power\n100,1,5', 'line 2: expected 2 columns, found 3'],
    ['f_mhz,power\n#DIV/0!,1', "line 2: expected a number, found '#DIV/0!'"],
    ['f_mhz;power\n100;1,500', 'ambiguous'],
  ])('refuses %j', async (text, message) => {
    await expect(readSpectrum(text, {})).rejects.toThrow(message);
  });
});
