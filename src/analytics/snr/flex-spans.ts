/**
 * The stored table `flex_spans`: when each IIR-M and IIF satellite was under flex power, as one station saw it.
 * `FlexPower` finds changes against a baseline; this tells the setting itself, even if it never changes, from the
 * level of P(Y) over that of the blocks that cannot flex.
 */
import { groupBy } from '../../base/collections.js';
import { median, sum } from '../../base/statistics/summaries.js';
import { formatTime, SECONDS_PER_DAY } from '../../gnss/time.js';
import { loadStationView, type StationView } from '../../lake/derive/station-view.js';
import { Lake } from '../../lake/lake.js';
import { writeRows } from '../../lake/parquet.js';
import type { StoredTask } from '../engine/stored-task.js';
import { medianCurve } from './elevation-fit.js';
import { firstOf, isCapable, PY_SIGNALS } from './flex-power.js';
import { snrSeriesOf, type SnrSeries } from './series.js';

export const SPAN_SCHEMA = { satellite: 'VARCHAR', from_time: 'TIMESTAMP', to_time: 'TIMESTAMP', is_flexed: 'BOOLEAN' };

/** At usual power these blocks' P(Y) is up to 4.5 dB over the others', and under flex power 9 to 14. */
const MIN_RAISED_DB = 6.5;
/** Leica receivers compress strong signals, so that near the zenith a switch shows as only 2 or 3 dB. */
const MIN_SWITCH_DB = 2;
/** Levels are medians over this long, which multipath does not sustain. */
const LEVEL_S = 300;
const MIN_STRETCH_S = 600;
/** Lower down, obstacles outweigh the setting. */
const MIN_ELEVATION_DEG = 10;
/** Less than this share of a station-day is multipath. */
const MIN_FLEX_SHARE = 0.01;

interface Sample {
  gpsS: number;
  /** P(Y) over the other blocks' at that elevation. */
  pyDb: number;
  /** The same less C/A's own excess, which an obstacle or the antenna would share. */
  raisedDb: number;
}

interface Stretch {
  fromGpsS: number;
  toGpsS: number;
  isFlexed: boolean;
}

const lengthS = ({ fromGpsS, toGpsS }: Stretch): number => toGpsS - fromGpsS;

type Curve = (elevationDeg: number) => number;

/** The SNR of the blocks that cannot flex; NaN at elevations that they never reach. */
function referenceCurve(gps: SnrSeries[], signal: string): Curve {
  const others = gps.filter((each) => each.signal === signal && !isCapable(each));
  const curve = medianCurve(
    others,
    () => true,
    (each, row) => each.snrDbHz[row],
  );
  const reached = new Set(others.flatMap(({ elevationDeg }) => [...new Set(elevationDeg.map(Math.round))]));
  return (elevationDeg) => (reached.has(Math.round(elevationDeg)) ? curve(elevationDeg) : NaN);
}

function samplesOf(view: StationView, py: SnrSeries, ca: SnrSeries | undefined, curves: Map<string, Curve>): Sample[] {
  const excessDb = (each: SnrSeries, row: number): number =>
    each.snrDbHz[row] - curves.get(each.signal)!(each.elevationDeg[row]);
  const caDb = new Float64Array(view.gpsS.length);
  ca?.epoch.forEach((epoch, row) => (caDb[epoch] = excessDb(ca, row) || 0));
  const stride = Math.max(1, Math.round(30 / (view.state.intervalS ?? 30)));
  return [...py.epoch.keys()]
    .filter((row) => row % stride === 0 && py.elevationDeg[row] >= MIN_ELEVATION_DEG)
    .map((row) => {
      const pyDb = excessDb(py, row);
      return { gpsS: view.gpsS[py.epoch[row]], pyDb, raisedDb: pyDb - Math.max(0, caDb[py.epoch[row]]) };
    })
    .filter(({ pyDb }) => !Number.isNaN(pyDb));
}

/** Cuts a pass where its level steps, the largest steps first. The setting is constant between two cuts. */
function cutAtSteps(pass: Sample[], width: number): Sample[][] {
  const levelsDb = pass.map((_, at) => median(pass.slice(at, at + width).map(({ pyDb }) => pyDb)));
  const steps = [...pass.keys()]
    .filter((at) => at >= width && at + width <= pass.length)
    .map((at) => ({ at, sizeDb: levelsDb[at] - levelsDb[at - width], jumpDb: pass[at].pyDb - pass[at - 1].pyDb }))
    .filter(({ sizeDb }) => Math.abs(sizeDb) >= MIN_SWITCH_DB)
    // Medians step by as much for some samples either side, and the jump tells which sample it is.
    .map(({ at, sizeDb, jumpDb }) => ({ at, score: sizeDb * jumpDb }))
    .filter(({ score }) => score >= MIN_SWITCH_DB ** 2 / 2)
    .sort((a, b) => b.score - a.score);
  const cuts: number[] = [];
  for (const { at } of steps) if (cuts.every((cut) => Math.abs(cut - at) >= width)) cuts.push(at);
  cuts.sort((a, b) => a - b);
  return [0, ...cuts].map((start, index) => pass.slice(start, cuts[index]));
}

function passesOf(samples: Sample[], maxGapS: number): Sample[][] {
  const starts = [...samples.keys()].filter((at) => at === 0 || samples[at].gpsS - samples[at - 1].gpsS > maxGapS);
  return starts.map((start, index) => samples.slice(start, starts[index + 1]));
}

/** By its highest level, since on a receiver that compresses only the low part of a pass shows the setting. */
function isRaised(samples: Sample[], width: number): boolean {
  const parts = Math.max(1, Math.floor(samples.length / (2 * width)));
  const edge = (part: number): number => Math.floor((part * samples.length) / parts);
  return Array.from({ length: parts }, (_, part) => samples.slice(edge(part), edge(part + 1))).some(
    (some) => median(some.map(({ raisedDb }) => raisedDb)) >= MIN_RAISED_DB,
  );
}

function stretchesOf(samples: Sample[], stepS: number): Stretch[] {
  const width = Math.max(1, Math.round(LEVEL_S / stepS));
  return passesOf(samples, Math.max(MIN_STRETCH_S, 2 * stepS)).flatMap((pass) => {
    const judged = cutAtSteps(pass, width).map((some) => ({
      fromGpsS: some[0].gpsS,
      toGpsS: some.at(-1)!.gpsS,
      isFlexed: isRaised(some, width),
    }));
    return joined(judged).filter((stretch) => lengthS(stretch) >= MIN_STRETCH_S);
  });
}

function joined(stretches: Stretch[]): Stretch[] {
  const runs: Stretch[] = [];
  for (const stretch of stretches) {
    const last = runs.at(-1);
    if (last?.isFlexed === stretch.isFlexed) last.toGpsS = stretch.toGpsS;
    else runs.push({ ...stretch });
  }
  return runs;
}

/** Epochs without P(Y), where the slips are, take the nearest setting, so a satellite's spans fill the day. */
function fillDay(stretches: Stretch[], day: number): Stretch[] {
  return joined(stretches).map(({ fromGpsS, toGpsS, isFlexed }, at, all) => ({
    fromGpsS: at > 0 ? (all[at - 1].toGpsS + fromGpsS) / 2 : day * SECONDS_PER_DAY,
    toGpsS: at + 1 < all.length ? (toGpsS + all[at + 1].fromGpsS) / 2 : (day + 1) * SECONDS_PER_DAY,
    isFlexed,
  }));
}

/** A satellite whose setting cannot be judged has no span. */
function findFlexSpans(view: StationView): (Stretch & { satellite: string })[] {
  const gps = snrSeriesOf(view, 'G');
  const curves = new Map([...PY_SIGNALS, '1C'].map((signal) => [signal, referenceCurve(gps, signal)]));
  const found = [...groupBy(gps.filter(isCapable), (each) => each.satellite)].map(([satellite, series]) => {
    const py = firstOf(series, PY_SIGNALS);
    const samples = py ? samplesOf(view, py, firstOf(series, ['1C']), curves) : [];
    return { satellite, stretches: stretchesOf(samples, Math.max(30, view.state.intervalS ?? 30)) };
  });
  const all = found.flatMap(({ stretches }) => stretches);
  const flexed = all.filter(({ isFlexed }) => isFlexed);
  if (sum(flexed.map(lengthS)) < MIN_FLEX_SHARE * sum(all.map(lengthS))) {
    for (const stretch of flexed) stretch.isFlexed = false;
  }
  return found.flatMap(({ satellite, stretches }) =>
    fillDay(stretches, view.state.day).map((span) => ({ satellite, ...span })),
  );
}

export async function writeFlexSpans({ lake, state, paths }: StoredTask<null>): Promise<void> {
  const rows = findFlexSpans(loadStationView(Lake.open(lake), state)).map((span) => ({
    satellite: span.satellite,
    from_time: formatTime(span.fromGpsS),
    to_time: formatTime(span.toGpsS),
    is_flexed: span.isFlexed,
  }));
  await writeRows(paths.flex_spans, SPAN_SCHEMA, rows);
}
