import { beforeAll, expect, it } from 'vitest';
import { status } from '../../../src/index.js';
import { fileStamps, newLake, rows } from '../../lake/support.js';
import { slipscope } from '../../support/cli.js';
import { corpus, corpusFiles, describeCorpus } from '../../support/corpus.js';

describeCorpus('every real day in one lake', () => {
  const lake = newLake();
  const ingestAll = () => slipscope(['ingest', corpus('days'), '--lake', lake]);
  const statusOf = async (station) => (await status({ lake, station: [station] })).rows[0];
  const from = (table, name) => `${table} WHERE source IN (SELECT hash FROM sources WHERE name = '${name}')`;
  let first;
  beforeAll(async () => (first = await ingestAll()));

  it('is ingested by one command, and a second run changes no file', async () => {
    expect(first.code, first.stderr).toBe(0);
    const before = fileStamps(lake);
    const second = await ingestAll();
    expect(second.code).toBe(0);
    expect(second.stderr).toContain(`Nothing to do: ${corpusFiles('days/').length} files already in the lake`);
    expect(fileStamps(lake)).toEqual(before);
  });

  it("merges MOZR's hours and solves its position", async () => {
    expect(await statusOf('MOZR')).toMatchObject({
      files: 24,
      interval_s: 15,
      position_source: 'solved',
      latitude: expect.closeTo(38.744, 2),
      longitude: expect.closeTo(-92.2, 2),
    });
  });

  it("merges ROSR's quarter hours", async () => {
    const span = { first: '2025-01-01T16:00:00', last: '2025-01-01T17:59:55' };
    expect(await statusOf('ROSR')).toMatchObject({ files: 8, interval_s: 5, epochs: 1440, ...span });
  });

  it('stores a day with no orbit, and says so', async () => {
    const { records, records_without_orbit } = await statusOf('IAAL');
    expect(records).toBeGreaterThan(0);
    expect(records_without_orbit).toBe(records);
    expect(first.stderr).toContain('2024-05-10: no record has an orbit');
  });

  it('gives map values as the file prints them', async () => {
    const query = `SELECT vtec, vtec_rms FROM ${from('tec_maps', 'igsg0760.15i.gz')} AND latitude = 87.5
      AND longitude <= -175 AND time_utc <= '2015-03-17 02:00' ORDER BY time_utc, longitude`;
    expect(await rows(lake, query)).toMatchObject([
      { vtec: 15.3, vtec_rms: 0.1 },
      { vtec: 15.2, vtec_rms: 0 },
      { vtec: 16.9 },
      { vtec: 16.8 },
    ]);
  });

  it('gives biases as the files print them', async () => {
    const query = `SELECT value, sigma FROM ${from('bias_products', 'P1C11503.DCB')} AND satellite = 'G02' UNION ALL
      SELECT value, sigma FROM ${from('bias_products', 'CAS0OPSRAP_20240100000_01D_01D_DCB.BIA.gz')}
      AND (satellite, observable1, observable2) = ('G01', 'C1C', 'C1W') ORDER BY value`;
    expect(await rows(lake, query)).toEqual([
      { value: -1.043, sigma: 0.004 },
      { value: -0.903, sigma: 0.006 },
    ]);
  });
});
