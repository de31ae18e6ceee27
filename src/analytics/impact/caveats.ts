/** What limits a verdict: missing hours, other events, a poor control. Each is a note, and the worst join the sentence. */
import { groupBy, listSome } from '../../base/collections.js';
import { mean, sum } from '../../base/statistics/summaries.js';
import { Horizon } from '../../gnss/geodesy.js';
import { solarZenithDeg } from '../../gnss/sun.js';
import { gpsToUtcS } from '../../gnss/time.js';
import type { StationDayState } from '../../lake/state.js';
import type { Window } from '../engine/selection/scope.js';
import { listEvents } from '../events/catalogue.js';
import type { Design } from './design.js';
import type { Examined } from './examine.js';
import type { Finding } from './findings.js';
import { magneticZone, MAX_ZENITH_DEG } from './groups.js';
import { nameOf } from './summary.js';
import { withinSql } from './tallies.js';
import { isClaim } from './verdict.js';
import { isDisturbing, type Subject } from './window.js';

export interface Caveats {
  /** Sentences that hold whatever is found. */
  always: string[];
  /** Those that matter only if something is put down to the event. */
  ofClaims: string[];
  /** Stations that recorded nothing for part of the window. */
  gapped: Set<string>;
}

/** A window with observations over this share of it counts as covered. */
const WHOLE_SHARE = 0.9;
/** Fewer stations with gaps are usual on any day, and get only a note. */
const TOLD_GAPPED_SHARE = 1 / 4;

/** How much of the window lies between the first and the last epoch of these stations' day. */
function coveredS(ofDay: StationDayState[], window: Window): number {
  const fromS = Math.min(...ofDay.map(({ firstGpsS }) => firstGpsS));
  const toS = Math.max(...ofDay.map(({ lastGpsS, intervalS }) => lastGpsS + (intervalS ?? 0)));
  return Math.max(0, Math.min(toS, window.toS) - Math.max(fromS, window.fromS));
}

/** The hours that are missing may be the ones that mattered. */
function describeCoverage(window: Window, spansS: Map<number, number>): string | undefined {
  const allS = sum(spansS.values());
  const lengthS = window.toS - window.fromS;
  if (allS >= WHOLE_SHARE * lengthS) return undefined;
  const [covered, length] = [allS, lengthS].map((seconds) => (seconds / 3600).toFixed(1));
  return `observations cover ${covered} of the window's ${length} hours; the rest is not measured.`;
}

/** By station that the event could reach: the share of the window in which others recorded epochs and it did not. */
async function unrecordedShares({ design, zone }: Examined, spansS: Map<number, number>): Promise<Map<string, number>> {
  const { window } = design;
  const { session, scope } = design.ofEvent;
  const counts = await session.allRows<{ station: string; epochs: number }>(`
    SELECT station, count(*) AS epochs FROM (SELECT station, nominal_time AS time FROM ${session.table('epochs', scope.states)})
    WHERE ${withinSql(window)} GROUP BY ALL`);
  const recorded = new Map(counts.map(({ station, epochs }) => [station, epochs]));
  const limitDeg = zone === 'sunlit' || zone === 'daylight' ? MAX_ZENITH_DEG[zone] : 180;
  const isReached = ({ position }: StationDayState): boolean =>
    !position || solarZenithDeg(new Horizon(position.ecefM), (window.fromS + window.toS) / 2) <= limitDeg;
  return new Map(
    [...groupBy(scope.states.filter(isReached), ({ station }) => station)].map(([station, own]) => {
      const expected = sum(own.map(({ day, intervalS }) => Math.floor(spansS.get(day)! / (intervalS ?? Infinity))));
      return [station, expected > 0 ? 1 - (recorded.get(station) ?? 0) / expected : 0];
    }),
  );
}

async function describeOthers({ design }: Examined, { event }: Subject): Promise<string | undefined> {
  const { session } = design.selection;
  const others = (await listEvents(session, gpsToUtcS(design.window.fromS), gpsToUtcS(design.window.toS) - 1)).filter(
    (other) =>
      isDisturbing(other) && ![event?.id, event?.flareId].includes(other.id) && !(event && other.flareId === event.id),
  );
  if (others.length === 0) return undefined;
  const ids = others.map(({ id, class: name }) => `${id} (${name})`);
  session.note('event-choice', `The window also holds ${listSome(ids, 4)}; what is found may be their doing.`);
  // A storm's day often has flares, which could not account for its hours.
  if (!event || event.kind === 'storm') return undefined;
  return `The window also holds ${listSome([...new Set(others.map(nameOf))], 2)}, which may be the cause.`;
}

/** Plasma bubbles come and go from one quiet night to the next, so a calm control day does not rule them out. */
function restsOnEquator(design: Design, claims: Finding[]): boolean {
  const risen = claims.filter(({ measure }) => measure === 'roti');
  const zones = risen.flatMap(({ affected }) => affected).map((station) => magneticZone(design.stations.get(station)!));
  return zones.length > 0 && zones.every((zone) => zone === 'low magnetic latitude');
}

export async function findCaveats(examined: Examined, subject: Subject): Promise<Caveats> {
  const { design } = examined;
  const { note } = design.selection.session;
  const name = subject.event?.id ?? 'The window';
  const always: string[] = [];
  const byDay = groupBy(design.ofEvent.scope.states, ({ day }) => day);
  const spansS = new Map([...byDay].map(([day, ofDay]) => [day, coveredS(ofDay, design.window)]));
  const coverage = describeCoverage(design.window, spansS);
  if (coverage) {
    note('coverage', `${name}: the ${coverage}`);
    always.push(`The ${coverage}`);
  }
  const shares = await unrecordedShares(examined, spansS);
  const gaps = [...shares].filter(([, share]) => share > 1 - WHOLE_SHARE);
  if (gaps.length > 0) {
    const percent = (share: number): string => `${Math.round(100 * share)}%`;
    const names = gaps.map(([station, share]) => `${station} (${percent(share)})`);
    const why = 'That time is not measured, and a receiver that loses every satellite may write no epoch.';
    note('gaps', `${name}: nothing was recorded for part of the window at ${listSome(names)}. ${why}`);
    const typical = percent(mean(gaps.map(([, share]) => share)));
    const where = shares.size > 1 ? `${gaps.length} of ${shares.size} stations` : gaps[0][0];
    if (gaps.length >= TOLD_GAPPED_SHARE * shares.size)
      always.push(`${where} recorded nothing for about ${typical} of the window, so a total loss then would not show.`);
  }
  const claims = examined.judged.flatMap(({ findings }) => findings).filter(isClaim);
  if (!examined.isSolar && restsOnEquator(design, claims))
    always.push('ROTI rose only at low magnetic latitude, where it also does on some quiet nights.');
  if (claims.length > 0 && claims.every(({ kind }) => kind.startsWith('local'))) {
    const why = 'receivers have troubles of their own, and quiet windows give one more often than its p-value says';
    note('limit', `A local verdict is weak evidence: ${why}.`);
  }
  const others = await describeOthers(examined, subject);
  return {
    always: [...always, ...design.controlDoubts],
    ofClaims: others ? [others] : [],
    gapped: new Set(gaps.map(([station]) => station)),
  };
}
