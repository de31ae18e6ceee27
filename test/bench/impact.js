// False alarms and power of `impact` on the real quiet networks. `npm run bench -- impact [PART...]`, with the parts
// flares, storms, alone and a percentage of slips to add, such as 2 or 0.5.
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { impact, ingest, slips, sql } from '../../dist/index.js';
import { formatTime, parseDay } from '../../dist/gnss/time.js';
import { scratchFolder, skip } from './support/measure.js';

const NETWORKS = [
  { folders: ['days/2020-01-01', 'days/2020-01-02', 'networks/2020-01-02'], days: ['2020-01-01', '2020-01-02'] },
  { folders: ['networks/2020-10-29'], days: ['2020-10-29'] },
];
const parts = process.argv.length > 2 ? process.argv.slice(2) : ['flares', 'storms', 'alone', '2', '0.5'];
const data = resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared', 'data');
if (!existsSync(data)) skip(`there is no ${data}; set SLIPSCOPE_CORPUS`);

const at = (day, minutes) => formatTime(parseDay(day) * 86_400 + minutes * 60);
const every = (step, count, first = 0) => Array.from({ length: count }, (_, n) => first + n * step);
/** Windows of 40 minutes, end to end. */
const flaresOn = (day) => every(40, 36, 20).map((peak) => ({ day, peak }));

async function lakeOf({ folders, days }) {
  const [lake, list] = [join(scratchFolder(), 'lake'), join(scratchFolder(), 'made-up.csv')];
  const rows = days
    .flatMap(flaresOn)
    .map(({ day, peak }) => ['flare', ...[-20, 0, 10].map((m) => at(day, peak + m)), 'C1.0']);
  writeFileSync(list, ['kind,start,peak,end,class', ...rows].join('\n'));
  await ingest([...folders.map((folder) => join(data, folder)), list], { lake });
  return lake;
}

/** Takes that share of the L2 phases at sunlit stations out of `tracking`, for as long as `ask` runs. */
async function withSlips(lake, { day, peak }, percent, ask) {
  const range = { lake, from: at(day, peak - 20), to: at(day, peak + 20), maxSolarZenith: 60 };
  const stations = (await slips({ ...range, by: 'station', bootstrap: 0 })).rows.map(({ station }) => station);
  if (stations.length < 4) return undefined;
  const fileOf = (table, station) => join(lake, table, `day=${day}`, `station=${station}`, 'data.parquet');
  const read = (path) => `read_parquet('${path}', hive_partitioning = false)`;
  for (const station of stations) {
    copyFileSync(fileOf('tracking', station), join(kept, station));
    const isTaken = `nominal_time >= '${range.from}' AND nominal_time < '${range.to}' AND solar_zenith < 60
      AND mask IS NOT NULL AND hash('${station}' || t.satellite || nominal_time) % 10000 < ${100 * percent}`;
    await sql(
      `COPY (SELECT t.* REPLACE (if(${isTaken}, phase_bits & ~mask, phase_bits) AS phase_bits)
        FROM ${read(join(kept, station))} AS t
        LEFT JOIN (FROM ${read(fileOf('signals', station))} WHERE band = 'L2' AND is_primary) AS s USING (satellite))
      TO '${fileOf('tracking', station)}'`,
      { lake: empty },
    );
  }
  const result = await ask();
  for (const station of stations) copyFileSync(join(kept, station), fileOf('tracking', station));
  return result;
}

const empty = (await ingest([scratchFolder()], { lake: join(scratchFolder(), 'lake') })).lake;
const kept = scratchFolder();
const counts = {};

function count(trial, rows, label) {
  const has = (test) => Number(rows.some(test));
  const found = {
    windows: 1,
    'increase or decrease': has(({ effect }) => effect === 'increase' || effect === 'decrease'),
    'L2 increase': has(({ effect, band }) => effect === 'increase' && band === 'L2'),
    'local increase': has(({ effect, confined_to }) => effect === 'local increase' && !confined_to),
    'other cause': has(({ confined_to }) => confined_to),
  };
  counts[trial] ??= {};
  for (const [name, value] of Object.entries(found)) counts[trial][name] = (counts[trial][name] ?? 0) + value;
  const told = rows.filter(({ effect, confined_to }) => effect.endsWith('crease') && !confined_to).slice(0, 2);
  console.error(trial, label, ...told.map((row) => `| ${row.effect}: ${row.system} ${row.band} ${row.verdict}`));
}

for (const network of NETWORKS) {
  const lake = await lakeOf(network);
  // Changing `tracking` leaves the lake's state as it is, so nothing may come from the cache.
  const ask = async (flags) => (await impact({ lake, rollups: 'never', ...flags })).rows;
  const askFlare = ({ day, peak }, flags) => ask({ event: at(day, peak), ...flags });
  const name = network.days[0];
  const flares = network.days.flatMap(flaresOn);
  for (const flare of parts.includes('flares') ? flares : [])
    count(`${name}: flares`, await askFlare(flare), at(flare.day, flare.peak));

  const storms = network.days.flatMap((day) =>
    [6, 12, 18].flatMap((hours) =>
      every(3, (24 - hours) / 3 + 1).map((h) => [at(day, 60 * h), at(day, 60 * (h + hours))]),
    ),
  );
  for (const [from, to] of parts.includes('storms') ? storms : [])
    count(`${name}: storms`, await ask({ from, to }), `${from} ${to}`);

  const stations = (await slips({ lake, day: name, by: 'station', bootstrap: 0 })).rows.map((row) => row.station);
  for (const [n, station] of parts.includes('alone') ? stations.entries() : []) {
    for (const flare of flares.filter((_, place) => place % 9 === n % 9)) {
      const [from, to] = [-20, 20].map((minutes) => at(flare.day, flare.peak + minutes));
      count('one station, no control day', await ask({ from, to, station, control: 'none' }), `${station} ${from}`);
    }
  }

  for (const percent of parts.map(Number).filter(Boolean)) {
    for (const flare of flares) {
      const rows = await withSlips(lake, flare, percent, () => askFlare(flare));
      if (rows) count(`${name}: ${percent}% added`, rows, at(flare.day, flare.peak));
    }
  }
}
console.table(counts);
