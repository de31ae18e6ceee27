/** The words around a figure. */
import { findNote, noted, type Note, type Noted } from '../base/notes.js';
import { sum } from '../base/statistics/summaries.js';
import type { Result } from '../analytics/engine/results/table.js';
import type { Drawn } from './figure.js';
import { describeSpan, MINUTE_MS, shownSpan, type Span } from './span.js';
import type { View } from './view.js';

const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const THREE_DIGITS = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** A row that has these columns of numbers. */
export type Numbers<Name extends string> = Record<NoInfer<Name>, number | null>;

export const total = <Name extends string>(rows: Numbers<Name>[], name: Name): number =>
  sum(rows.map((row) => Number(row[name])));
export const largest = <Name extends string>(rows: Numbers<Name>[], name: Name): number =>
  rows.reduce((most, row) => Math.max(most, row[name] ?? -Infinity), -Infinity);

export function counted(count: number, noun: string): string {
  return `${WHOLE.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Three significant digits, and a dash for a missing value. */
export function rounded(value: unknown, unit = ''): string {
  if (typeof value !== 'number') return '–';
  const text = (Math.abs(value) < 100 ? THREE_DIGITS : WHOLE).format(value || 0);
  return text.replace('-', '−') + (unit === '' || '%°×'.includes(unit) ? unit : ` ${unit}`);
}

export function describeBin(binMs: number): string {
  if (binMs < MINUTE_MS) return `${binMs / 1000} s`;
  return binMs < 60 * MINUTE_MS ? `${binMs / MINUTE_MS} min` : `${binMs / 60 / MINUTE_MS} h`;
}

const SLIP_KINDS: Record<string, string> = {
  missing: 'missing phases',
  flagged: 'losses of lock',
  jumps: 'unflagged jumps',
};

export function describeCount({ count }: View): string {
  const kinds = count.split(',').map((kind) => SLIP_KINDS[kind] ?? kind);
  return [kinds.slice(0, -1).join(', '), kinds.at(-1)].filter(Boolean).join(' and ');
}

export function describeFilters(view: View, span: Span = shownSpan(view)): string {
  const [mask, zenith] = [view['min-elevation'], view['max-solar-zenith']];
  const parts = [
    describeSpan(span),
    view.station && `station ${view.station}`,
    view.system,
    mask && (mask === 'none' ? 'no elevation mask' : `elevation ≥ ${mask}°`),
    zenith && zenith !== 'any' && `solar zenith < ${zenith}°`,
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

/** `n = 1,200 observations from up to 3 stations.` */
export function describeSample<Name extends string>(
  rows: Numbers<Name | 'stations'>[],
  column: Name,
  noun: string,
): string {
  const stations = largest(rows, 'stations');
  const from = stations > 1 ? `up to ${stations} stations a bin` : 'one station in each bin';
  return `n = ${counted(total(rows, column), noun)}${stations > 0 ? ` from ${from}` : ''}.`;
}

type Sentence = string | false | undefined;

export const sentences = (...parts: Sentence[]): string => parts.filter(Boolean).join(' ');

/** Each note once. */
function mergeNotes(results: Noted[]): Note[] {
  return [...new Map(results.flatMap(({ noteDetails }) => noteDetails).map((note) => [note.text, note])).values()];
}

/** Simulated data have a label of their own. */
export function notesOf(...results: Noted[]): string[] {
  return mergeNotes(results).flatMap(({ code, text }) => (code === 'simulated' ? [] : text));
}

/** A chart of `data`, which gives its notes and its download. */
export function charted(spec: Drawn['spec'], caption: Sentence[], data: Result): Drawn {
  return { spec, caption: sentences(...caption), notes: notesOf(data), data };
}

export function nothing(advice: string, ...results: Result[]): Drawn {
  return { spec: undefined, caption: '', notes: notesOf(...results), data: undefined, empty: advice };
}

/** For an answer with no rows: the filters that a reader could loosen. */
export function nothingPasses(what: string, view: View, ...results: Result[]): Drawn {
  const lacksOrbits = results.some((result) => findNote(result, 'no-orbit'));
  const ways = [
    view['max-solar-zenith'] !== 'any' && 'raise the solar zenith limit',
    view.system && 'choose another system',
    view.station && 'choose another station',
    (view.from || view.to) && 'zoom out',
  ].filter(Boolean);
  const advice = lacksOrbits
    ? 'These days have no orbits: ingest a navigation or SP3 file. Slips and SNR can be had without, with the elevation mask set to “none”.'
    : `To see some, ${[...ways, 'choose another day'].join(', or ')}.`;
  return nothing(`No ${what} for ${describeFilters(view)} ${advice}`, ...results);
}

/** Several answers as one table for download; `series` says which a row is from. */
export function joined(parts: Record<string, Result>): Result {
  const results = Object.values(parts);
  const columns = [...new Map(results.flatMap((part) => part.columns).map((each) => [each.name, each])).values()];
  return {
    columns: [{ name: 'series', type: 'text', description: 'The part of the figure' }, ...columns],
    rows: Object.entries(parts).flatMap(([series, { rows }]) => rows.map((row) => ({ series, ...row }))),
    ...noted(mergeNotes(results)),
    simulated: results.some(({ simulated }) => simulated),
  };
}
