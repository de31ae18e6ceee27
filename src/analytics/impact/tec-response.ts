/** What an event did to TEC: a flare's sudden rise, or a storm's departure from the control day. */
import jStat from 'jstat';
import { groupBy } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { mean } from '../../base/statistics/summaries.js';
import type { Departure } from '../events/departure.js';
import { findSuddenRises } from '../events/sudden-rise.js';
import { hourlyDepartures, typicalTecu } from '../events/sustained.js';
import type { Design } from './design.js';
import { SIGNIFICANCE, type Finding } from './findings.js';
import type { Tiles } from './tiles.js';

export type Departures = Required<Departure>[];

/** Of the logarithm of TEC from one quiet day to the next. One control day cannot measure it. */
const QUIET_SD = 0.2;
/** Added to both levels, so that the error of a small night-time TEC is no large ratio. */
const OFFSET_TECU = 3;
const HOURS = 3;

/** NaN if none stands out. */
export async function suddenRiseTecu({ ofEvent: { session, scope }, window }: Design, lead: string): Promise<number> {
  const rises = await findSuddenRises(session, scope.states, [window.fromS, window.toS]);
  if (rises.length > 0) return Math.max(...rises.map(({ riseTecu }) => riseTecu));
  session.note('empty', `${lead}: no sudden rise of TEC stands out at the stations in daylight.`);
  return NaN;
}

/** Hourly, over the event's whole days. */
export async function departuresOf({ ofEvent: { session, scope, control }, stations }: Design): Promise<Departures> {
  if (!control) return [];
  const day = [...new Set(scope.states.map((state) => state.day))];
  return session.quietly(() => hourlyDepartures(session, { day, station: [...stations.keys()] }, control.day));
}

/** Each station's largest departure in the window, and of those the one in the middle. */
export function largestDepartureTecu(rows: Departures, { window }: Tiles): number {
  const during = rows.filter(({ gpsS }) => gpsS >= window.fromS && gpsS < window.toS);
  const largest = [...groupBy(during, (row) => row.station).values()].map(
    (own) => own.map((row) => row.departure_tecu).sort((a, b) => Math.abs(b) - Math.abs(a))[0],
  );
  return typicalTecu(largest);
}

const logRatio = (rows: Departures): number =>
  mean(rows.map(({ vtec, control_vtec }) => Math.log((vtec! + OFFSET_TECU) / (control_vtec + OFFSET_TECU))));

/**
 * The three hours in which the median station is furthest from its control day. TEC differs from day to day over whole
 * regions at once, so stations add no independent evidence, and the median is tested as if it were one station.
 */
export function findDeparture(rows: Departures, tiles: Tiles, share: number): Finding {
  const tileOf = ({ gpsS }: Departure): number => tiles.tileAt(gpsS);
  const byStation = [...groupBy(rows, ({ station }) => station).values()];
  const spans = tiles.inWindow.slice(0, 1 - HOURS).flatMap((first) => {
    const stations = byStation
      .map((own) => own.filter((row) => tileOf(row) >= first && tileOf(row) < first + HOURS))
      .filter((own) => own.length >= HOURS - 1)
      .sort((a, b) => Math.abs(logRatio(a)) - Math.abs(logRatio(b)));
    // Of an even number the lower middle, so that half of the stations at least are as far out.
    return stations.length > 0 ? { first, stations, typical: stations[(stations.length - 1) >> 1] } : [];
  });
  const [best] = spans.sort((a, b) => Math.abs(logRatio(b.typical)) - Math.abs(logRatio(a.typical)));
  if (!best) return { measure: 'tec', kind: 'none', p: NaN, tested: [], affected: [] };

  const before = rows.filter((row) => tileOf(row) < 0 && tiles.isQuiet(tileOf(row)));
  const sd = Math.max(QUIET_SD, Math.sqrt(mean(before.map((row) => logRatio([row]) ** 2))) || 0);
  const change = logRatio(best.typical);
  const p = Math.min(1, (2 * jStat.normal.cdf(-Math.abs(change), 0, sd) * spans.length) / share);
  const affected = best.stations.filter((own) => Math.sign(change) * logRatio(own) > 1.96 * sd);
  const isWide = best.stations.length >= MIN_STATIONS && affected.length >= 2;
  const [level, quietLevel] = (['vtec', 'control_vtec'] as const).map((name) =>
    mean(best.typical.map((r) => r[name]!)),
  );
  const ratio = level / quietLevel;
  return {
    measure: 'tec',
    kind: p > SIGNIFICANCE ? 'none' : `${isWide ? '' : 'local '}${change > 0 ? 'rise' : 'fall'}`,
    p,
    tested: best.stations.map(([{ station }]) => station),
    affected: affected.map(([{ station }]) => station),
    peak: {
      tiles: [best.first, best.first + HOURS - 1],
      ...{ level, quietLevel, ratio, low: ratio * Math.exp(-1.96 * sd), high: ratio * Math.exp(1.96 * sd) },
    },
  };
}
