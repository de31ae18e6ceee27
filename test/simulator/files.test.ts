import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Horizon } from '../../src/gnss/geodesy.js';
import { demoScenario, trueSlantTecTecu, writeScenario, writeStationDay } from '../../src/simulator/index.js';
import { trajectory } from '../../src/simulator/orbits.js';
import { scratch } from '../support/scratch.js';
import { readPlain } from './plain-reader.js';

const demo = demoScenario();
const [QUIET, FLARE, STORM] = demo.days;
const NO_FAULTS = { missing: 0, flagged: 0, unflagged: 0, outage: 0 };
const C = 299_792_458;
const [F1, F2] = [1575.42e6, 1227.6e6];
const TECU_PER_M = 9.5178;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const deviation = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);

/** Simulates GPS at one station, and reads it back as rows of values by type. */
async function simulate(code, day, hours, { station = {}, ...changes } = {}) {
  const stations = demo.stations.map((one) => ({ ...one, hatanaka: false, ...station }));
  const scenario = { ...demo, systems: ['G'], stations, hours, ...changes };
  const truth = await writeStationDay(scenario, code, day, scratch());
  const { types, epochs } = readPlain(gunzipSync(readFileSync(truth.path)).toString());
  const horizon = new Horizon(truth.positionM);
  const rows = epochs.flatMap(({ ticks, records }) =>
    records.map(({ satellite, values, lli }) => {
      const gpsS = day * 86_400 + ticks / 1e7;
      const { elevationDeg } = horizon.aim(...trajectory(satellite, gpsS)(gpsS));
      const { block, generation } = truth.satellites.find((one) => one.satellite === satellite);
      const fields = types[satellite[0]].flatMap((type, i) => [
        [type, values[i]],
        [`${type} lli`, lli[i]],
      ]);
      return { satellite, gpsS, elevationDeg, block, generation, ...Object.fromEntries(fields) };
    }),
  );
  return { scenario, truth, rows };
}

const phaseTecu = (row) => TECU_PER_M * ((row.L1C * C) / F1 - (row.L2W * C) / F2);

function density(truth, band, generation) {
  const satellites = truth.satellites.filter((one) => one.generation === generation);
  const bands = satellites.flatMap((one) => one.bands).filter((one) => one.band === band);
  return mean(bands.map((one) => one.missing + one.flagged)) / mean(bands.map((one) => one.observations));
}

describe('files', () => {
  const small = { ...demoScenario({ stations: 5 }), days: [QUIET], hours: [11, 11.25] };
  async function written(scenario) {
    const folder = scratch();
    await writeScenario(scenario, folder);
    return Object.fromEntries(
      readdirSync(folder).map((name) => [name, gunzipSync(readFileSync(join(folder, name))).toString()]),
    );
  }

  it('are labelled, and the same for the same seed, also through JSON', async () => {
    const files = await written(small);
    const name = 'SM0100XXX_U_20211701100_15M_30S_MO.crx.gz';
    expect(Object.keys(files)).toEqual(expect.arrayContaining([name, 'BRDC00XXX_U_20211700000_01D_MN.rnx.gz']));
    for (const text of Object.values(files)) expect(text).toMatch(/^slipscope simulator .*DATE\nSIMULATED DATA/m);
    expect(await written(JSON.parse(JSON.stringify(small)))).toEqual(files);
    expect((await written({ ...small, stations: small.stations.slice(0, 1) }))[name]).toBe(files[name]);
    expect((await written({ ...small, seed: 2 }))[name].slice(-500)).not.toBe(files[name].slice(-500));
  });

  it('have a distinct code for each of 1,000 stations', () => {
    const codes = demoScenario({ stations: 1000 }).stations.map(({ code }) => code);
    expect(new Set(codes.filter((code) => code.length === 4)).size).toBe(1000);
  });

  it('are refused for an unknown station or an empty span', async () => {
    await expect(writeStationDay(demo, 'NONE', QUIET, scratch())).rejects.toThrow(/NONE/);
    await expect(writeStationDay({ ...demo, hours: [3, 3] }, 'SM01', QUIET, scratch())).rejects.toThrow(/hours/);
  });
});

describe('truth', () => {
  const rates = { missing: 0.01, flagged: 0.01, unflagged: 0.01, outage: 0.01 };

  it.each([
    [3, { L1: 'L1C', L2: 'L2W', L5: 'L5X' }],
    [2, { L1: 'L1', L2: 'L2', L5: 'L5' }],
  ])('equals a count of the RINEX %i file through a burst', async (rinexVersion, phases) => {
    const { truth, rows } = await simulate('SM01', FLARE, [10, 13], { station: { rates, rinexVersion } });
    for (const { satellite, bands, expected, outages } of truth.satellites) {
      const own = rows.filter((row) => row.satellite === satellite && row.elevationDeg >= 10);
      expect(expected - outages).toBe(own.length);
      for (const { band, observations, missing, flagged } of bands) {
        expect(observations).toBe(own.length);
        expect(missing).toBe(own.filter((row) => Number.isNaN(row[phases[band]])).length);
        expect(flagged).toBe(own.filter((row) => row[`${phases[band]} lli`] === 1).length);
      }
    }
    // Outages of 2.5 epochs on average start at 1% of the epochs.
    const share = mean(truth.satellites.map((one) => one.outages)) / mean(truth.satellites.map((one) => one.expected));
    expect(Math.abs(share - 0.025)).toBeLessThan(0.012);
  });

  it('gives the TEC, slips and biases that code and phase carry', async () => {
    const station = { rates: { ...NO_FAULTS, unflagged: 0.02 } };
    const { scenario, truth, rows } = await simulate('SM02', STORM, [12, 14], { station });
    const satellites = truth.satellites.filter((one) => one.expected === 240);
    expect(satellites.length).toBeGreaterThan(3);
    for (const { satellite, bands, biases } of satellites) {
      const own = rows.filter((row) => row.satellite === satellite && row.L1C && row.L2W);
      const cycles = (band, gpsS) => band.slips.reduce((sum, slip) => sum + (slip.gpsS <= gpsS ? slip.cycles : 0), 0);
      const trueTecu = own.map((row) => trueSlantTecTecu(scenario, 'SM02', satellite, row.gpsS));
      const repaired = own.map((row) => ({
        L1C: row.L1C - cycles(bands[0], row.gpsS),
        L2W: row.L2W - cycles(bands[1], row.gpsS),
      }));
      const errors = repaired.map((row, i) => phaseTecu(row) - trueTecu[i]);
      expect(deviation(errors.map((error) => error - errors[0]))).toBeLessThan(0.05);

      const [l1Ns, l2Ns] = biases.map((bias) => bias.satelliteNs + bias.receiverNs);
      const codeTecu = mean(own.map((row) => TECU_PER_M * (row.C2W - row.C1C)));
      // Multipath of up to 0.4 m (4 TECU) on each code does not quite average out in two hours.
      expect(Math.abs(codeTecu - 2.853 * (l2Ns - l1Ns) - mean(trueTecu))).toBeLessThan(1.5);
    }
  });
});

describe('observations', () => {
  it('follow the block in signals and strength', async () => {
    const { rows } = await simulate('SM04', QUIET, [0, 24], { intervalS: 300 });
    const snr = (blocks, type) =>
      mean(rows.filter((row) => blocks.test(row.block) && row.elevationDeg > 70).map((row) => row[type]));
    expect(snr(/IIF/, 'S2W') - snr(/IIR-[AB]/, 'S2W')).toBeCloseTo(3, 0);
    expect(snr(/IIF/, 'S2L') - snr(/IIF/, 'S2W')).toBeCloseTo(10, 0);
    expect([snr(/IIR-[AB]/, 'S2L'), snr(/IIR-M/, 'S5Q')]).toEqual([NaN, NaN]);
  });

  it('lose 18 dB and legacy L2 first under the burst', async () => {
    const [burst, calm] = [
      await simulate('SM01', FLARE, [11.1, 11.5]),
      await simulate('SM01', FLARE, [11.1, 11.5], { events: [] }),
    ];
    const snr = ({ rows }) => mean(rows.filter((row) => row.S2X).map((row) => row.S2X));
    expect(snr(calm) - snr(burst)).toBeCloseTo(18, 0);
    // A band with no phase in the whole file counts nothing, so this span starts before the burst.
    const { truth } = await simulate('SM01', FLARE, [11, 11.5]);
    expect(density(truth, 'L2', 'legacy')).toBeGreaterThan(density(truth, 'L2', 'modernized'));
    expect(density(truth, 'L2', 'modernized')).toBeGreaterThan(0.1);
    expect(density(truth, 'L1', 'legacy')).toBeLessThan(0.02);
  });

  it('step P(Y) under flex power on IIR-M and IIF only', async () => {
    const options = { station: { rates: NO_FAULTS } };
    const flex = await simulate('SM03', FLARE, [18, 20], options);
    const calm = await simulate('SM03', FLARE, [18, 20], { ...options, events: [] });
    flex.rows.forEach((row, i) => {
      const steps = [row.S2W - calm.rows[i].S2W, row.S1C - calm.rows[i].S1C];
      expect(steps).toEqual(/IIR-M|IIF/.test(row.block) ? [10, -2.5] : [0, 0]);
    });
  });

  it('slip three times as often on legacy blocks in an auroral storm, with the stated ROTI', async () => {
    const { truth, rows } = await simulate('SM02', STORM, [8, 20], { station: { rates: NO_FAULTS } });
    // Binomial scatter of these shares is about 0.4% and 0.12%.
    expect(Math.abs(density(truth, 'L2', 'legacy') - 0.045)).toBeLessThan(0.012);
    expect(Math.abs(density(truth, 'L2', 'modernized') - 0.015)).toBeLessThan(0.004);
    const own = rows.filter((row) => row.satellite === rows.find((one) => one.elevationDeg > 50).satellite);
    const steps = own.slice(1).map((row, i) => 2 * (phaseTecu(row) - phaseTecu(own[i])));
    expect(Math.abs(deviation(steps.filter((step) => Math.abs(step) < 4.5)) - 1.5)).toBeLessThan(0.25);
  });

  it.each([false, true])('jump by a millisecond of range (code only: %s)', async (codeOnly) => {
    const options = { station: { rates: NO_FAULTS } };
    const events = [{ kind: 'clock-jump', station: 'SM01', gpsS: QUIET * 86_400 + 150, milliseconds: 1, codeOnly }];
    const jumped = (await simulate('SM01', QUIET, [0, 0.1], { ...options, events })).rows.at(-1);
    const steady = (await simulate('SM01', QUIET, [0, 0.1], options)).rows.at(-1);
    // Sampling 1 ms early moves the range by less than a metre.
    expect(Math.abs(jumped.C1C - steady.C1C - 299_792.458)).toBeLessThan(1);
    expect(Math.abs(jumped.L1C - steady.L1C - (codeOnly ? 0 : 1_575_420))).toBeLessThan(5);
  });
});
