import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { correctDelay, correctFaraday, correctHf, ingest, serve } from '../../../dist/index.js';
import { slipscope } from '../../support/cli.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

describe('with no lake', () => {
  const lake = join(scratch(), 'none');

  it('gives 1.624 m for 10 TECU on L1, and leaves nothing behind', async () => {
    const cwd = scratch();
    const { stdout, code } = await slipscope('correct delay --tec 10 --frequency 1575.42MHz --format json'.split(' '), {
      cwd,
    });
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject([
      {
        tec_source: 'given',
        range_error_m: expect.closeTo(1.624, 3),
        group_delay_ns: expect.closeTo(5.417, 3),
        phase_advance_cycles: expect.closeTo(8.534, 3),
      },
    ]);
    expect(readdirSync(cwd)).toEqual([]);
  });

  it('takes units and bands', async () => {
    const { rows } = await correctDelay({ lake, tec: 1, frequency: 'l2,E5a,B1I,G1,1.4 GHz,150000kHz,4e8' });
    expect(rows.map((row) => row.frequency_mhz)).toEqual([1227.6, 1176.45, 1561.098, 1602, 1400, 150, 400]);
  });

  it('maps vertical TEC, and not TEC along the ray', async () => {
    expect((await correctDelay({ lake, vtec: 10, elevation: 30 })).rows[0].stec).toBeCloseTo(16.36, 2);
    expect((await correctDelay({ lake, tec: 10, elevation: 30 })).rows[0].stec).toBe(10);
  });

  it('rotates by 0.263 rad/m² for one TECU in one gauss', async () => {
    const [row] = (await correctFaraday({ lake, tec: 2, bParallel: 50_000, frequency: '299.792458MHz' })).rows;
    expect(row).toMatchObject({
      rotation_measure_rad_m2: expect.closeTo(0.263, 3),
      rotation_deg: expect.closeTo(15.08, 2),
    });
  });

  it('falls back on the dipole, whose sign follows the hemisphere', async () => {
    for (const latitude of [50, -50]) {
      const { rows, notes } = await correctFaraday({ lake, tec: 10, latitude, longitude: 10, time: '2020-01-01' });
      expect(rows[0].field_model).toBe('dipole');
      expect(Math.sign(rows[0].rotation_deg)).toBe(Math.sign(latitude));
      expect(notes.join()).toContain('Ingest igrf14coeffs.txt');
    }
  });

  it.each([
    [{}, 'Say where TEC comes from'],
    [{ tec: 1, frequency: 1575.42 }, '--frequency: expected'],
    [{ tec: 1, satellite: 'G01' }, 'leave out --tec'],
    [{ tec: 1, latitude: 5 }, 'go together'],
    [{ tec: 1 }, 'The field needs a place'],
    [{ tec: 1, latitude: 5, longitude: 5, elevation: 20 }, 'needs --azimuth'],
    [{ tec: 1, from: '2020-01-01' }, '--from and --to are both needed'],
    [{ station: 'BRST' }, 'There is no lake'],
  ])('refuses %j', async (given, message) => {
    await expect(correctFaraday({ lake, ...given })).rejects.toThrow(message);
  });
});

describeCorpus('at a real station', () => {
  const lake = join(scratch(), 'lake');
  const noon = { lake, station: 'BRST', time: '2020-01-01T12:00' };

  beforeAll(async () => {
    const day = ['BRST00FRA_R_20200010000_01D_30S_MO.crx.gz', 'brdc0010.20n', 'codg0010.20i.Z'].map(
      (name) => `days/2020-01-01/${name}`,
    );
    const models = ['igrf14coeffs.txt', 'nequick/ccir11.txt', 'nequick/modip2001_wrapped.asc'].map(
      (name) => `reference/models/${name}`,
    );
    await ingest([...day, ...models].map(corpus), { lake, jobs: 1 });
  }, 240_000);

  it('follows the measured rays with its gradients', async () => {
    const { rows } = await correctDelay({ ...noon, slant: true });
    const errors = [];
    for (const { azimuth, elevation, stec } of rows) {
      errors.push((await correctDelay({ ...noon, azimuth, elevation })).rows[0].stec - stec);
    }
    expect(errors.length).toBeGreaterThan(5);
    expect(rms(errors)).toBeLessThan(1.2);
  }, 240_000);

  it('names IGRF and the map, which agrees with the station', async () => {
    const [station] = (await correctFaraday(noon)).rows;
    const { rows } = await correctFaraday({ lake, latitude: 48.38, longitude: -4.5, day: '2020-01-01' });
    expect(rows).toHaveLength(24);
    expect(station).toMatchObject({ tec_source: 'station vertical', field_model: 'IGRF-14' });
    expect(rows[12].tec_source).toMatch(/^map /);
    expect(Math.abs(rows[12].stec - station.stec)).toBeLessThan(3);
  });

  it('adapts NeQuick G alike to vertical TEC and to the rays, and states the limits', async () => {
    const path = { toLatitude: 40, toLongitude: -74 };
    const [vertical, slant] = [await correctHf({ ...noon, ...path }), await correctHf({ ...noon, slant: true })];
    expect(Math.abs(vertical.rows[0].fof2_mhz - slant.rows[0].fof2_mhz)).toBeLessThan(0.5);
    expect(slant.rows[0].muf_mhz / slant.rows[0].fof2_mhz / slant.rows[0].m3000f2).toBeCloseTo(1, 0);
    expect(vertical.rows[0].limits).toContain('km from where TEC is known');
    expect(vertical.notes.join()).toContain('Limits:');
  });

  it('says what is missing, and gives no number for an impossible TEC', async () => {
    const place = { lake, latitude: 40, longitude: 10 };
    const june = await correctHf({ ...place, tec: 10, time: '2020-06-01' });
    expect([june.rows, june.notes]).toEqual([[], [expect.stringContaining('ingest ccir16.txt')]]);
    const [row] = (await correctHf({ ...place, tec: 900, time: '2020-01-05' })).rows;
    expect(row).toMatchObject({ fof2_mhz: null, muf_mhz: null, limits: expect.stringContaining('no level') });
  });

  it('has routes, none of which reads a file', async () => {
    const server = await serve({ lake, port: 0 });
    try {
      const [row] = await (await fetch(`${server.url}/api/correct/delay?tec=10&frequency=L1`)).json();
      expect(row.range_error_m).toBeCloseTo(1.624, 3);
      const refused = await fetch(`${server.url}/api/correct/spectrum?file=spectrum.csv&rotation-measure=1`);
      expect([refused.status, await refused.text()]).toEqual([400, expect.stringContaining('command line only')]);
    } finally {
      await server.close();
    }
  }, 120_000);
});
