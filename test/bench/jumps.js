/**
 * Detection rate, false alarms and CPU time of the jump detector on real days: `node test/bench/jumps.js`.
 * Slips are added to the decoded phases of each satellite's leading pair, about one in 100 epochs, above 20°.
 */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ingest, slips, sql } from '../../dist/index.js';
import { openBytes } from '../../dist/base/bytes/open.js';
import { linePieces } from '../../dist/base/bytes/pieces.js';
import { Warnings } from '../../dist/base/problems.js';
import { leadingPair } from '../../dist/gnss/jumps/phases.js';
import { parseDay } from '../../dist/gnss/time.js';
import { Continuity } from '../../dist/lake/derive/continuity.js';
import { bySatellite } from '../../dist/lake/derive/satellite-day.js';
import { decodeObservations } from '../../dist/ingest/formats/observations/decode.js';

const days = resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared', 'data/days');
const lake = process.env.SLIPSCOPE_LAKE ?? mkdtempSync(join(tmpdir(), 'slipscope-bench-'));

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const cycles = () => Math.ceil(10 * random()) * (random() < 0.5 ? -1 : 1);
const signed = (pair, sign = Math.sign(cycles())) => pair.map((each) => sign * each);
const KINDS = {
  'first band': () => [cycles(), 0],
  'second band': () => [0, cycles()],
  'both, independent': () => [cycles(), cycles()],
  'both, equal': () => Array(2).fill(cycles()),
  '(1, 1)': () => signed([1, 1]),
  '(4, 3) (5, 4) (9, 7) (10, 8)': (n = Math.floor(4 * random())) => signed([[4, 5, 9, 10][n], [3, 4, 7, 8][n]]),
};

async function load(day, station, hours) {
  const names = readdirSync(join(days, day));
  const file = names.find((name) => name.startsWith(station));
  const orbits = names.filter((name) => /EPH|_MN/.test(name));
  await ingest(
    [file, ...orbits].map((name) => join(days, day, name)),
    { lake },
  );
  const warnings = new Warnings();
  const [segment] = (await decodeObservations(linePieces(openBytes(join(days, day, file), warnings)), warnings))
    .segments;
  const epochs = segment.epochs.map((epoch) => ({ ...epoch, nominalTicks: epoch.ticks }));
  const where = `station = '${station}' AND day = '${day}'`;
  const channels = await sql(
    `SELECT satellite, round((frequency_hz - 1602e6) / 562500) AS channel
    FROM signals WHERE ${where} AND signal = '1C' AND satellite LIKE 'R%'`,
    { lake },
  );
  const glonassChannels = Object.fromEntries(channels.rows.map((row) => [row.satellite, row.channel]));
  const sources = [{ site: { glonassChannels } }];
  const satellites = bySatellite({ day: parseDay(day), sources, tracks: segment.tracks });
  const { rows } = await sql(
    `SELECT satellite, (epoch(nominal_time) % 86400 / 30)::INTEGER AS epoch FROM tracking
    WHERE ${where} AND tracked AND elevation >= 20 AND ${hours}`,
    { lake },
  );
  return { epochs, satellites, counted: new Set(rows.map(({ satellite, epoch }) => satellite + epoch)) };
}

function detect({ epochs }, satellites, keep = true) {
  const continuity = new Continuity(epochs, satellites);
  const names = ['flag_bits', 'jump_bits', 'tec_rate'];
  const columns = Object.fromEntries(names.map((name) => [name, new Float64Array(epochs.length)]));
  return satellites.map((_, place) => (continuity.fill(place, columns), keep && columns.jump_bits.slice()));
}

/** A copy of the satellite with slips, and their masks by epoch. Both phases are there, unflagged, around each. */
function inject({ satellite, signals: originals }, counted, draw) {
  const signals = originals.map((each) => ({ ...each, track: { ...each.track, phase: each.track.phase.slice() } }));
  const pair = leadingPair(signals.map(({ track, frequencyHz }) => ({ ...track, frequencyHz })))?.map(
    (n) => signals[n],
  );
  const truth = new Map();
  for (let epoch = 1; pair && epoch < 2880; epoch += 20 + Math.floor(160 * random())) {
    const rows = pair.map(({ track }) => track.epoch.indexOf(epoch));
    const steady = pair.every(
      ({ track: { phase, lli } }, n) => phase[rows[n]] - phase[rows[n] - 1] && lli[rows[n]] !== 1,
    );
    if (!steady || !counted.has(satellite + epoch)) continue;
    draw().forEach((size, n) => {
      const { track, mask } = pair[n];
      for (let row = rows[n]; row < track.phase.length; row++) track.phase[row] += size;
      if (size !== 0) truth.set(epoch, (truth.get(epoch) ?? 0) | mask);
    });
  }
  return { satellite, signals, truth };
}

function score(data, draw, rounds = 3) {
  const sum = { slips: 0, found: 0, right: 0, others: 0, observations: 0 };
  for (let round = 0; round < rounds; round++) {
    const satellites = data.satellites.map((each) => inject(each, data.counted, draw));
    detect(data, satellites).forEach((bits, place) => {
      const { satellite, signals, truth } = satellites[place];
      const primaries = signals.filter(({ isPrimary }) => isPrimary);
      const all = primaries.reduce((masks, { mask }) => masks | mask, 0);
      bits.forEach((found, epoch) => {
        if (!data.counted.has(satellite + epoch)) return;
        const wanted = truth.get(epoch) ?? 0;
        sum.observations += primaries.length;
        sum.others += primaries.filter(({ mask }) => found & mask & ~wanted).length;
        sum.slips += wanted !== 0;
        sum.found += wanted !== 0 && (found & all) !== 0;
        sum.right += wanted !== 0 && (found & all) === wanted;
      });
    });
  }
  const per = (count, of, scale) => Number(((scale * count) / of).toFixed(2));
  return {
    slips: sum.slips,
    'found %': per(sum.found, sum.slips, 100),
    'right bands %': per(sum.right, sum.slips, 100),
    'others per 10,000': per(sum.others, sum.observations, 1e4),
  };
}

function cpuMs(data) {
  const times = Array.from({ length: 15 }, () => {
    const before = process.cpuUsage();
    detect(data, data.satellites, false);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return times.sort((a, b) => a - b)[7].toFixed(1);
}

for (const [day, station, hours] of [
  ['2016-01-02', 'BRUX', 'true'],
  ['2024-01-10', 'BELE', '(hour(time) < 5 OR hour(time) >= 23)'],
]) {
  const data = await load(day, station, hours);
  console.log(`${station} ${day}: ${cpuMs(data)} ms of CPU for the day's jumps and TEC rates (warm median)`);
  const kinds = Object.entries({ none: () => [0, 0], ...KINDS });
  console.table(Object.fromEntries(kinds.map(([name, draw]) => [name, score(data, draw)])));
}

if (!process.argv.includes('--quick')) {
  await ingest([join(days, '2020-01-01')], { lake });
  const { rows } = await slips({ lake, day: '2020-01-01', by: 'station', minElevation: 20 });
  console.table(rows, ['station', 'observations', 'flagged', 'jumps']);
}
if (!process.env.SLIPSCOPE_LAKE) rmSync(lake, { recursive: true });
