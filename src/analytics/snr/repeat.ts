/**
 * A baseline from the control day. A GPS satellite crosses the same sky about four minutes earlier each day, so its
 * SNR there, multipath included, is what to expect.
 */
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import type { StationView } from '../../lake/derive/station-view.js';
import type { SnrSeries } from './series.js';

/** Two orbits. Satellites in service differ by some seconds, so each one's is found within these. */
const REPEAT_S = { shortest: 86_130, longest: 86_180 };
/** Further apart in the sky, the multipath is another. A manoeuvre or months between the days do this. */
const SAME_SKY_DEG = 1;

function direction({ sky, horizon }: StationView, satellite: string, gpsS: number): number[] | undefined {
  if (!horizon || !sky.path(satellite).aim(horizon, gpsS)) return undefined;
  const offsetM = [horizon.eastM, horizon.northM, horizon.upM];
  return offsetM.map((metres) => metres / Math.hypot(...offsetM));
}

/** The instant of the control day that lies a whole number of repeats away. */
function counterpartS(gpsS: number, periodS: number, controlDay: number): number {
  return gpsS - periodS * Math.floor((gpsS - controlDay * SECONDS_PER_DAY) / periodS);
}

/** Undefined if the satellite does not repeat its track. */
function findRepeatS(view: StationView, control: StationView, { satellite, epoch }: SnrSeries): number | undefined {
  const gpsS = view.gpsS[epoch[epoch.length >> 1]];
  const here = direction(view, satellite, gpsS)!;
  const stepS = Math.max(0.05, 1 / Math.abs(view.state.day - control.state.day));
  let best = { periodS: NaN, cosine: Math.cos(SAME_SKY_DEG * RAD_PER_DEG) };
  for (let periodS = REPEAT_S.shortest; periodS <= REPEAT_S.longest; periodS += stepS) {
    const there = direction(control, satellite, counterpartS(gpsS, periodS, control.state.day));
    const cosine = there?.reduce((sum, part, axis) => sum + part * here[axis], 0) ?? -1;
    if (cosine > best.cosine) best = { periodS, cosine };
  }
  return best.periodS || undefined;
}

function copyBaseline(
  view: StationView,
  series: SnrSeries,
  control: StationView,
  twin: SnrSeries,
  periodS: number,
): void {
  const timeAt = (row: number): number => control.gpsS[twin.epoch[row]];
  const longestStepS = 1.5 * (control.state.intervalS ?? 0);
  let before = 0;
  for (let row = 0; row < series.epoch.length; row++) {
    const gpsS = counterpartS(view.gpsS[series.epoch[row]], periodS, control.state.day);
    if (gpsS < timeAt(before)) before = 0;
    while (before + 2 < twin.epoch.length && timeAt(before + 1) <= gpsS) before++;
    const stepS = timeAt(before + 1) - timeAt(before);
    const part = (gpsS - timeAt(before)) / stepS;
    if (!(part >= 0 && part <= 1 && stepS <= longestStepS)) continue;
    series.baselineDbHz[row] = (1 - part) * twin.snrDbHz[before] + part * twin.snrDbHz[before + 1];
    series.fromControl[row] = 1;
  }
}

/** Replaces the baseline wherever the control day saw the same vehicle at the same place in the sky. */
export function applyControlDay(
  view: StationView,
  series: SnrSeries[],
  control: StationView,
  twins: SnrSeries[],
): void {
  const svnOn = ({ sky, state }: StationView, satellite: string): unknown =>
    sky.satellites.vehicle(satellite, state.day)?.svn;
  const periodsS = new Map<string, number | undefined>();
  for (const each of series) {
    const { satellite, signal } = each;
    const twin = twins.find((other) => other.satellite === satellite && other.signal === signal);
    if (satellite[0] !== 'G' || !twin || svnOn(view, satellite) !== svnOn(control, satellite)) continue;
    if (!periodsS.has(satellite)) periodsS.set(satellite, findRepeatS(view, control, each));
    const periodS = periodsS.get(satellite);
    if (periodS) copyBaseline(view, each, control, twin, periodS);
  }
}
