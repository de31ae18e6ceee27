/** The findings of `impact` as an effect for each row, and in plain words. */
import { listSome } from '../../base/collections.js';
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import type { Finding } from './findings.js';
import { ALL, type Group } from './groups.js';
import { reconciled } from './intervals.js';
import { MEASURES } from './measures.js';
import type { Tiles } from './tiles.js';

/** From the strongest claim about the event to the weakest. */
export const EFFECTS = [
  'increase',
  'local increase',
  'decrease',
  'no detectable effect',
  'too few stations',
  'no control',
  'equipment',
] as const;
export type Effect = (typeof EFFECTS)[number];

export interface Wording {
  tiles: Tiles;
  /** A GPS time as the user sees it, such as 2003-10-28T11:00:00. */
  shown: (gpsS: number) => string;
}

export function effectOf({ kind, confinedTo, p, tested, hasNoQuietTime, isIncomplete }: Finding): Effect {
  if (confinedTo && confinedTo.cause !== 'station') return 'equipment';
  if (kind === 'rise' || kind === 'fall') return kind === 'rise' ? 'increase' : 'decrease';
  if (kind === 'local rise') return 'local increase';
  if (tested.length === 0 || hasNoQuietTime) return 'no control';
  return tested.length < MIN_STATIONS || Number.isNaN(p) || isIncomplete || kind !== 'none'
    ? 'too few stations'
    : 'no detectable effect';
}

/** It is put down to the event. */
export const isClaim = ({ kind, confinedTo }: Finding): boolean => kind !== 'none' && !confinedTo;

/** The tests' far tails are not to be trusted. */
export const MIN_P = 1e-4;

const placeOf = (finding: Finding): number =>
  EFFECTS.indexOf(effectOf(finding)) + (finding.confinedTo ? EFFECTS.length : 0);

const sizeOf = ({ measure, peak }: Finding): number => (measure === 'snr' ? peak?.level : peak?.ratio) || 0;

/** The clearest first. */
export function byStrength(a: Finding, b: Finding): number {
  const [first, second] = [a, b].map(({ p }) => Math.max(p, MIN_P));
  return placeOf(a) - placeOf(b) || first - second || b.affected.length - a.affected.length || sizeOf(b) - sizeOf(a);
}

/** The finding that a row's effect rests on; of several with that effect, the first. */
export function leadOf(findings: Finding[]): Finding {
  return (
    findings.filter(({ kind }) => kind !== 'none').sort((a, b) => placeOf(a) - placeOf(b))[0] ??
    findings.find(isWorthTelling) ??
    findings[0]
  );
}

/** ROTI, TEC or what happened under irregularities is told from this many times its usual level, even where it cannot be shown to be more than chance. */
const TOLD_RATIO = 2;

export function isWorthTelling({ kind, measure, peak, isUnderIrregularities = false }: Finding): boolean {
  const isTold = measure === 'roti' || measure === 'tec' || isUnderIrregularities;
  return kind === 'none' && isTold && (peak?.ratio ?? 0) >= TOLD_RATIO;
}

const digits = (value: number): string => String(Number(value.toPrecision(2)));
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
const describeP = (p: number): string => (p < 0.001 ? 'p < 0.001' : `p = ${digits(p)}`);

export function describeSpan({ shown }: Wording, { fromS, toS }: { fromS: number; toS: number }): string {
  const [from, to] = [fromS, toS].map((gpsS) => shown(gpsS).slice(0, 16).replace('T', ' '));
  return `${from} to ${to.slice(0, 10) === from.slice(0, 10) ? to.slice(11) : to}`;
}

function describeSize({ kind, measure, peak, hasNoQuietTime, isAgainstDisturbed }: Finding): string {
  const { ratio, level, quietLevel } = peak!;
  if (measure === 'snr') return `SNR fell by ${level.toFixed(0)} dB`;
  const verb = kind === 'none' ? 'reached' : level > quietLevel ? 'rose to' : 'fell to';
  if (measure === 'tec') return `TEC ${verb} ${digits(ratio)}× the control day's`;
  const { label } = MEASURES[measure];
  if (!Number.isFinite(ratio)) return `${label} rose from none to ${digits(level)}%`;
  const usual = isAgainstDisturbed ? 'the level of other disturbed hours' : 'the quiet level';
  return `${label} ${verb} ${digits(ratio)}× ${hasNoQuietTime ? "the calmest hours' level" : usual}`;
}

/** The size of a network's change is the mean of all its stations, and that of a local one is of those that are named. */
function describePlace({ kind, affected, tested, isUnderIrregularities }: Finding): string {
  if (kind === 'rise' || kind === 'fall') return `across ${tested.length} stations`;
  if (kind === 'none' && !isUnderIrregularities)
    return `at ${tested.length === 1 ? tested[0] : counted(tested.length, 'station')}`;
  const names = affected.length === 2 ? affected.join(' and ') : listSome(affected, 4);
  return tested.length >= MIN_STATIONS ? `at ${affected.length} of ${tested.length} stations, ${names}` : `at ${names}`;
}

const FEW_TILES = 10;

/** Such as "slips rose to 4.1× the quiet level across 9 stations (clear at 7; 95% interval 2.3 to 7.4; p = 0.002)". */
export function describeFinding(finding: Finding, wording: Wording): string {
  const { tiles } = wording;
  const hours = tiles.isScan ? ` from ${describeSpan(wording, tiles.spanOf(...finding.peak!.tiles))}` : '';
  const { low, high } = reconciled(finding.peak!, finding, true);
  const { kind, affected, quietTiles = FEW_TILES, p } = finding;
  const support = [
    (kind === 'rise' || kind === 'fall') && `clear at ${affected.length}`,
    low > 0 && high > 0 && `95% interval ${digits(low)} to ${digits(high)}`,
    describeP(p),
    quietTiles < FEW_TILES && `only ${counted(quietTiles, tiles.isScan ? 'hour' : 'window')} to compare with`,
  ];
  const sureness = kind === 'none' ? '' : ` (${support.filter(Boolean).join('; ')})`;
  return `${describeSize(finding)} ${describePlace(finding)}${hours}${sureness}`;
}

export function describeDoubt({ hasNoQuietTime }: Finding): string {
  return hasNoQuietTime
    ? 'but the lake has no quiet time to test that against; ingest a quiet day'
    : 'which could be chance';
}

export function describeCause({ confinedTo }: Finding): string {
  const { cause, name } = confinedTo!;
  return cause === 'receiver' ? `${name} receivers` : `one ${cause}, ${name}`;
}

/** `findings` are the row's, with `lead` among them. */
export function describeRow(lead: Finding, findings: Finding[], wording: Wording): string {
  if (lead.confinedTo) {
    return `${describeFinding(lead, wording)}, but only on ${describeCause(lead)}: not put down to the event`;
  }
  const claims = findings.filter(isClaim).sort(byStrength);
  const effect = effectOf(lead);
  if (claims.length > 0) {
    const caveat = lead.tested.length < MIN_STATIONS ? 'too few stations to speak for others' : 'not network-wide';
    const isWide = effect === 'increase' || effect === 'decrease';
    return claims.map((each) => describeFinding(each, wording)).join('; ') + (isWide ? '' : `; ${caveat}`);
  }
  if (isWorthTelling(lead)) return `${describeFinding(lead, wording)}, ${describeDoubt(lead)}`;
  if (effect === 'no control') return 'no control: there is too little quiet time to compare with';
  const against = lead.quietTiles
    ? ` against ${lead.quietTiles} ${lead.isAgainstDisturbed ? 'disturbed' : 'quiet'} ${wording.tiles.isScan ? 'hours' : 'windows'}`
    : '';
  const few = lead.isIncomplete
    ? '; too few stations recorded all of the window'
    : '; too few stations to speak for others';
  const caveat = effect === 'too few stations' ? few : '';
  return `no detectable effect ${describePlace({ ...lead, isUnderIrregularities: false })}${against}${caveat}`;
}

/** `isWhole` spares the name of a system's only generation. */
export function labelOf({ system, band, generation }: Group, isWhole: boolean): string {
  if (system === ALL) return '';
  if (isWhole) return `${system} ${band}`;
  return generation.startsWith(`${system}-`) ? `${generation} ${band}` : `${system} ${band} (${generation})`;
}
