import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { biases, ingest, simulator, sql, tec } from '../../../src/index.js';
import { parseTime } from '../../../src/gnss/time.js';
import { slipscope } from '../../support/cli.js';
import { corpus, describeCorpus, expectedRows } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));

describe('on a simulated layered ionosphere', () => {
  let lake, scenario, truths;
  beforeAll(async () => {
    const changes = (demo) => ({ days: [demo.days[1]], systems: ['G', 'R', 'C'], intervalS: 60 });
    ({ lake, scenario, truths } = await simulatedLake(changes, { stations: 6 }));
  });
  const errorOf = ({ station, time, vtec }) => vtec - simulator.trueVerticalTecTecu(scenario, station, parseTime(time));

  it.each(['dual', 'single'])('recovers vertical TEC within its stated uncertainty: %s', async (mode) => {
    const { rows } = await tec({ lake, mode });
    expect(rows).toHaveLength(6 * 24);
    expect(rms(rows.map(errorOf))).toBeLessThan(2);
    const sigmas = rms(rows.map((row) => errorOf(row) / row.vtec_sigma));
    expect(sigmas).toBeGreaterThan(0.5);
    expect(sigmas).toBeLessThan(1.4);
  });

  it('follows a flare minute by minute', async () => {
    const { rows } = await tec({ lake, station: 'SM01', step: '1m', from: '2021-06-20T10:55', to: '2021-06-20T11:15' });
    expect(rows.at(11).vtec - rows.at(5).vtec).toBeGreaterThan(4);
    const errors = rows.map(errorOf);
    expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(0.8);
  });

  it('calibrates slant TEC', async () => {
    const { rows } = await tec({ lake, station: 'SM01', slant: true, step: '30m' });
    const errors = rows.map(
      (row) => row.stec - simulator.trueSlantTecTecu(scenario, 'SM01', row.satellite, parseTime(row.time)),
    );
    expect(new Set(rows.map(({ satellite }) => satellite[0]))).toEqual(new Set('GRC'));
    expect(rms(errors)).toBeLessThan(2);
    expect(Math.min(...rows.map(({ elevation }) => elevation))).toBeGreaterThanOrEqual(10);
  });

  it('finds the code biases, signed as DSBs', async () => {
    const { rows } = await biases({ lake, station: 'SM01' });
    const errors = rows.map(({ satellite, signals, bias_ns }) => {
      const truth = truths[0].satellites.find((each) => each.satellite === satellite).biases;
      const [a, b] = signals.split('-').map((code) => truth.find(({ signal }) => `C${signal}` === code));
      return bias_ns - (a.satelliteNs + a.receiverNs - b.satelliteNs - b.receiverNs);
    });
    expect(rms(errors)).toBeLessThan(0.7);
    const gps = rows.filter(({ satellite }) => satellite[0] === 'G');
    expect(mean(gps.map((row) => row.satellite_ns))).toBeCloseTo(0, 2);
    expect(gps[0].bias_tecu).toBeCloseTo(2.853 * gps[0].bias_ns, 1);
  });

  it('shows the same instants in UTC', async () => {
    const { rows } = await tec({
      lake,
      station: 'SM01',
      timeScale: 'utc',
      from: '2021-06-20T05:00',
      to: '2021-06-20T06:00',
    });
    expect(rows.map(({ time }) => time)).toEqual(['2021-06-20T05:59:42']);
  });

  it('refuses flags that do not go together', async () => {
    await expect(tec({ lake, step: '90s' })).rejects.toThrow('multiple of 60 s');
    await expect(tec({ lake, clockDrift: true })).rejects.toThrow('--mode single');
    await expect(tec({ lake, satellite: 'G01' })).rejects.toThrow('--slant');
  });
});

it('says why a short span or a day with no orbit has no TEC', async () => {
  const changes = (demo) => ({ days: [demo.days[0]], systems: ['G'], intervalS: 5, hours: [10, 10.5] });
  const { lake, truths } = await simulatedLake(changes, { stations: 1 });
  const { rows, notes } = await tec({ lake });
  expect(rows).toEqual([]);
  expect(notes.join()).toContain('too short a span');
  const { code, stderr } = await slipscope(['run', truths[0].path, '--no-serve', '--lake', join(scratch(), 'lake')]);
  expect(code).toBe(0);
  expect(stderr).toContain('No TEC at SM01 2021-06-19: no orbit');
});

describeCorpus('on real days', () => {
  const lake = join(scratch(), 'lake');
  const filesOf = (day, pattern) =>
    readdirSync(corpus(`days/${day}`))
      .filter((name) => pattern.test(name))
      .map((name) => corpus(`days/${day}/${name}`));
  beforeAll(async () => {
    const paths = [
      ...filesOf('2003-10-28', /asc1|brdc/),
      ...filesOf('2010-01-01', /./),
      ...filesOf('2020-01-01', /ABMF|ALBH|ANMG|BOGT|BRST|COD|cod/),
      ...filesOf('2020-01-02', /ABMF|COD|cod/),
      ...filesOf('2024-01-10', /dgar|BRDC|CAS/),
    ];
    await ingest(paths, { lake });
  });
  const day = '2010-01-01,2020-01-01';

  it('turbotec on GPS is within 16% of an independent implementation, and the default beats it', async () => {
    const published = (await tec({ lake, day, method: 'turbotec', system: 'gps', compareMap: true })).rows;
    expect(published).toHaveLength(8);
    const baseline = expectedRows('tec-baseline.csv');
    const expected = published
      .slice(0, -1)
      .map((row) => baseline.find((b) => b.day === row.day && b.station === row.station));
    expect(published.at(-1).rms / rms(expected.map((row) => Number(row.dual_rms)))).toBeCloseTo(1, 0.5);
    const pooled = async (mode) => (await tec({ lake, day, mode, compareMap: true })).rows.at(-1).rms;
    expect(await pooled('dual')).toBeLessThan(1.9);
    expect(await pooled('single')).toBeLessThan(2.8);
  });

  it('joins two days within the stated uncertainty', async () => {
    const { rows } = await tec({ lake, station: 'ABMF', step: '1m', from: '2020-01-01T23:59', to: '2020-01-02T00:01' });
    expect(Math.abs(rows[1].vtec - rows[0].vtec)).toBeLessThan(rows[0].vtec_sigma);
  });

  it("shows the X17 flare's rise at ASC1", async () => {
    const { rows } = await tec({ lake, station: 'ASC1', step: '1m', from: '2003-10-28T10:56', to: '2003-10-28T11:07' });
    expect(rows[5].vtec - rows[0].vtec).toBeLessThan(2.5);
    expect(rows[10].vtec - rows[5].vtec).toBeGreaterThan(12);
  });

  it("finds the GPS satellites' biases that CAS publishes", async () => {
    const { rows } = await biases({ lake, station: 'DGAR' });
    const query = `SELECT satellite, value::DOUBLE AS ns FROM bias_products WHERE agency = 'CAS' AND station IS NULL AND system = 'G' AND observable1 = 'C1C' AND observable2 = 'C2W'`;
    const differences = [...(await sql(query, { lake })).rows].flatMap(({ satellite, ns }) =>
      rows
        .filter((row) => row.satellite === satellite && row.signals === 'C1C-C2W')
        .map((row) => row.satellite_ns - ns),
    );
    expect(differences.length).toBeGreaterThan(28);
    expect(rms(differences)).toBeLessThan(1.2);
  });
});
