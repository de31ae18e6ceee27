// Live TEC against the batch result: from cold, with stored biases, and after gaps.
// Usage: node test/bench/live-tec.js [STATION...]   (needs the corpus; see SLIPSCOPE_CORPUS)
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ingest, tec } from '../../dist/index.js';
import { Warnings } from '../../dist/base/problems.js';
import { formatTime, parseTime } from '../../dist/gnss/time.js';
import { loadSky } from '../../dist/lake/derive/sky.js';
import { Lake } from '../../dist/lake/lake.js';
import { readSegments } from '../../dist/ingest/pipeline/read.js';
import { segmentEvents } from '../../dist/monitor/links/replay.js';
import { LiveSky } from '../../dist/monitor/live-sky.js';
import { LiveStation } from '../../dist/monitor/live-station.js';

const HOUR_S = 3600;
const START_S = parseTime('2020-01-01');
const stations = process.argv.length > 2 ? process.argv.slice(2) : ['ABMF', 'AGGO'];
const days = join(resolve(process.env.SLIPSCOPE_CORPUS ?? '../shared'), 'data', 'days');
const files = ['2020-01-01', '2020-01-02'].flatMap((day) =>
  readdirSync(join(days, day)).map((n) => join(days, day, n)),
);
const filesOf = (station) => files.filter((path) => path.includes(`/${station}00`));
const lake = process.env.BENCH_LAKE ?? mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
await ingest([...files.filter((path) => /EPH|brdc/.test(path)), ...stations.flatMap(filesOf)], { lake });
const skies = [0, 1].map((day) => loadSky(Lake.open(lake), START_S / 86_400 + day));

const errors = new Map();
const note = (key, value) => errors.set(key, [...(errors.get(key) ?? []), value]);

for (const station of stations) {
  const batch = new Map((await tec({ lake, station, step: '1m' })).rows.map((row) => [row.time, row.vtec]));
  const segments = await Promise.all(
    filesOf(station).map((path) => readSegments({ path, kind: 'observations', format: 'RINEX' }, new Warnings())),
  );
  const { site } = segments[0][0];

  /** Replays from `fromH` for `lengthH`, and calls back with the minutes since the start and live less batch. */
  const run = (fromH, lengthH, everyS, carried, visit) => {
    const sky = new LiveSky();
    sky.setPosition(site.positionM);
    const live = new LiveStation(station, sky, everyS);
    live.tec.carry(carried);
    const [fromS, toS] = [fromH, fromH + lengthH].map((hours) => START_S + hours * HOUR_S);
    for (const epoch of epochs) {
      const gpsS = epoch.day * 86_400 + epoch.ticks / 1e7;
      if (gpsS < fromS || gpsS > toS) continue;
      sky.stored = skies[epoch.day - skies[0].day].orbits;
      for (const { gpsS: atS, row } of live.add(epoch, site)) {
        visit((atS - fromS) / 60, (row.vtec ?? NaN) - batch.get(formatTime(atS)), live);
      }
    }
  };
  const epochs = segments.flat().flatMap((segment) => [...segmentEvents(segment)].flatMap(({ epoch }) => epoch ?? []));

  const stored = new Map();
  run(0, 48, 900, undefined, (minutes, error, live) => {
    if (minutes % 60 === 0) stored.set(minutes / 60, live.tec.calibration);
    if (minutes >= 240 && minutes < 24 * 60) note(`${station} one run, hours 4 to 24`, error);
    if (minutes >= 24 * 60) note(`${station} one run, second day`, error);
  });
  for (let fromH = 0; fromH <= 44; fromH += 4) {
    run(fromH, 8, 1800, undefined, (minutes, error) => {
      if (minutes >= 60) note(`${station} cold, ${minutes} min`, error);
      if (fromH === 0 && minutes >= 60) note(`${station} cold from the first midnight, ${minutes} min`, error);
    });
  }
  for (let fromH = 24; fromH <= 46; fromH += 2) {
    run(fromH, 1, 300, stored.get(fromH), (minutes, error) => {
      if ([5, 10, 15, 30, 60].includes(minutes)) note(`${station} stored biases, ${minutes} min`, error);
    });
  }
  for (const gapH of [1, 2, 4, 8, 12]) {
    for (let lastH = 24; lastH <= 34; lastH += 2) {
      run(lastH + gapH, 1, 900, stored.get(lastH), (minutes, error) => {
        if (minutes > 0) note(`${station} first hour after a gap of ${gapH} h`, error);
      });
    }
  }
}

console.log('case,values,without_tec,within_1.5,rms_tecu,mean_tecu,worst_tecu');
for (const [key, all] of errors) {
  const known = all.filter(Number.isFinite);
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const figures = [Math.sqrt(mean(known.map((e) => e * e))), mean(known), Math.max(0, ...known.map(Math.abs))];
  console.log(
    [
      `"${key}"`,
      known.length,
      all.length - known.length,
      known.filter((e) => Math.abs(e) < 1.5).length,
      ...figures.map((value) => value.toFixed(2)),
    ].join(),
  );
}
if (!process.env.BENCH_LAKE) rmSync(lake, { recursive: true });
