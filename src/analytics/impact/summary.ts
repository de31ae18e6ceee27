/** All of an event's rows in a sentence or two that can be quoted. */
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { gpsToUtcS } from '../../gnss/time.js';
import type { SpaceEvent } from '../events/catalogue.js';
import type { Finding } from './findings.js';
import type { Group } from './groups.js';
import {
  byStrength,
  describeCause,
  describeDoubt,
  describeFinding,
  describeSpan,
  isClaim,
  isWorthTelling,
  labelOf,
  type Wording,
} from './verdict.js';
import type { Subject } from './window.js';

export interface Judged {
  group: Group;
  zone: string;
  /** It has all of its system's satellites. */
  isWhole: boolean;
  /** It has only some of the stations: those of a magnetic zone. */
  isPart: boolean;
  findings: Finding[];
}

export interface Highlight {
  row: Judged;
  finding: Finding;
}

/** What is told once each, in this order. */
const TOPICS = [['slips', 'outages', 'jumps'], ['snr'], ['roti'], ['tec']];

export const topicOf = ({ measure }: Finding): number => TOPICS.findIndex((topic) => topic.includes(measure));

/** Claims first, the network's before local ones, and a whole system's before one generation's. */
export function highlightsOf(rows: Judged[]): Highlight[] {
  const isWide = ({ finding }: Highlight): number => Number(finding.kind === 'rise');
  const order = (a: Highlight, b: Highlight): number =>
    Number(isClaim(b.finding)) - Number(isClaim(a.finding)) ||
    isWide(b) - isWide(a) ||
    topicOf(a.finding) - topicOf(b.finding) ||
    Number(b.row.isWhole) - Number(a.row.isWhole) ||
    byStrength(a.finding, b.finding);
  return rows.flatMap((row) => row.findings.map((finding) => ({ row, finding }))).sort(order);
}

export const nameOf = ({ class: name, kind }: SpaceEvent): string =>
  `the ${name} ${kind === 'burst' ? 'radio burst' : kind}`;

/** The user's own window may miss the event. */
function describeWhen({ event, window }: Subject): string {
  if (!event) return 'During the window';
  const isAfter = gpsToUtcS(window.fromS) >= event.endUtcS;
  return `${isAfter ? 'After' : gpsToUtcS(window.toS) <= event.startUtcS ? 'Before' : 'During'} ${nameOf(event)}`;
}

interface Context {
  scale: string;
  /** A flare's sudden rise of TEC, or NaN. */
  riseTecu: number;
  /** Caveats, as sentences. */
  always: string[];
  ofClaims: string[];
}

export function summarize(subject: Subject, rows: Judged[], wording: Wording, context: Context): string {
  const { scale, riseTecu, always, ofClaims } = context;
  const all = highlightsOf(rows);
  const tell = ({ row, finding }: Highlight): string =>
    [labelOf(row.group, row.isWhole), describeFinding(finding, wording)].filter(Boolean).join(' ') +
    (row.isPart ? `, at ${row.zone}` : '');
  const claimOf = (...measures: string[]): Highlight[] =>
    all.filter(({ finding }) => isClaim(finding) && measures.includes(finding.measure)).slice(0, 1);
  const claims = TOPICS.flatMap((topic) => claimOf(...topic)).sort((a, b) => all.indexOf(a) - all.indexOf(b));

  const stations = new Set(all.flatMap(({ finding }) => finding.tested)).size;
  const where = `${stations} ${rows[0].zone === 'all' ? '' : `${rows[0].zone} `}station${stations === 1 ? '' : 's'}`;
  const when = `${describeWhen(subject)} (${describeSpan(wording, wording.tiles.window)} ${scale})`;
  const isTested = all.some(({ finding }) => Number.isFinite(finding.p));
  const ratioOf = ({ finding }: Highlight): number => finding.peak!.ratio;
  const doubts = TOPICS.flatMap((measures) =>
    all
      .filter(
        ({ finding }) =>
          measures.includes(finding.measure) && isWorthTelling(finding) && claimOf(...measures).length === 0,
      )
      .sort((a, b) => a.finding.p - b.finding.p || ratioOf(b) - ratioOf(a))
      .slice(0, 1)
      .map((each) => `${tell(each)}, ${describeDoubt(each.finding)}`),
  );
  const untested = doubts[0] ?? 'nothing can be said: there is too little quiet time to compare with';
  const rise = riseTecu > 0 ? [`TEC rose suddenly by ${riseTecu.toFixed(1)} TECU in daylight.`] : [];
  if (!isTested) return [`${when}, ${untested}.`, ...rise, ...always].join(' ');
  const nothing = `no ${rise.length > 0 ? 'effect on tracking' : 'effect'} was detectable at ${where}`;
  const sentences = [`${when}, ${claims.length > 0 ? claims.map(tell).join('; ') : nothing}.`];
  if (stations < MIN_STATIONS) sentences.push('That is too few stations to speak for others.');
  else if (claims.length > 0 && claims.every(({ finding }) => finding.kind.startsWith('local')))
    sentences.push('That is not shown to be network-wide.');
  if (claims.length > 0 && claimOf(...TOPICS[0]).length === 0)
    sentences.push('No rise in slips or outages is established.');
  sentences.push(...(claims.length > 0 ? ofClaims : []), ...rise, ...doubts.map((doubt) => `${doubt}.`), ...always);

  const confined = all.filter(({ finding }) => finding.confinedTo);
  const causes = new Map(confined.toReversed().map(({ row, finding }) => [describeCause(finding), row.group.system]));
  const told = [...causes].map(([cause, system]) => (system === 'all' ? cause : `${cause} (${system})`));
  if (told.length > 0) sentences.push(`Not put down to the event: a change on ${told.slice(0, 3).join('; on ')}.`);
  return sentences.join(' ');
}
