/**
 * Slips and outages are counts, so one finer table, a cube, answers every system, mask, zenith limit, kind of slip,
 * bin and zoom. Days, stations and the control day are not summed: they decide the thinning and the notes.
 */
import { median } from '../../base/statistics/summaries.js';
import { SYSTEM_NAMES } from '../../gnss/systems.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Result, Row } from '../../analytics/engine/results/table.js';
import type { Request } from '../ask.js';
import { DAY_MS, overlaps, spanOfDay, timeMs } from '../span.js';

const CELL_MS = 300_000;
export const CELL_DEG = 10;
export const BINS_MS: Record<string, number> = { '5m': CELL_MS, '15m': 900_000, '1h': 3_600_000 };

interface Measure<Name = string> {
  denominator: Name;
  numerator: Name;
  /** What the numerator can be the sum of. */
  parts: Name[];
  usualParts: Name[];
}

export const MEASURES: Record<string, Measure | undefined> = {
  slips: {
    denominator: 'observations',
    numerator: 'slips',
    parts: ['missing', 'flagged', 'jumps'],
    usualParts: ['missing', 'flagged'],
  },
  outages: { denominator: 'expected', numerator: 'no_signal', parts: ['no_signal'], usualParts: ['no_signal'] },
} satisfies { [Name in 'slips' | 'outages']: Measure<keyof RowFrom<Name>> };

const KEPT_FLAGS = ['station', 'control', 'band', 'signal', 'satellite', 'block', 'generation', 'by', 'bootstrap'];
/** Not `satellite`: its figures also draw SNR, which does not add up, so their cubes would be large and of no use. */
const KEYS = ['time', 'station', 'system', 'band', 'signal', 'block', 'generation'];

export interface Cube extends Omit<Result, 'rows'> {
  /** Of the selected days and the control day; `time` is in milliseconds. */
  cells: Row[];
  controlDay: string | undefined;
  /** For each bin and time, the columns that depend on nothing else, such as the events. */
  marks: Record<string, Record<string, Row>>;
}

export interface Slice {
  /** The request with nothing filtered, which names the cube. */
  whole: Request;
  bin: string;
  parts: string[];
  fromMs: number;
  toMs: number;
  keeps: (cell: Row) => boolean;
}

const onEdge = (degrees: string): boolean => /^\d+$/.test(degrees) && Number(degrees) % CELL_DEG === 0;

/** Undefined unless a cube gives this request's answer exactly. */
export function sliceOf({ analysis, flags }: Request): Slice | undefined {
  const { day = '', from, to, bin = '5m', count, system, ...others } = flags;
  const { 'min-elevation': mask = '10', 'max-solar-zenith': zenith, ...kept } = others;
  const measure = MEASURES[analysis];
  const [by, systems] = [kept.by?.split(',') ?? [], system?.split(',')];
  const parts = [...new Set(count?.split(',') ?? measure?.usualParts)];
  const [fromMs, toMs] = [from ? timeMs(from) : -Infinity, to ? timeMs(to) : Infinity];
  const days = day.split(',').filter((each) => overlaps(spanOfDay(each), { fromMs, toMs }));
  const isExact =
    measure &&
    kept.bootstrap === '0' &&
    Object.keys(kept).every((flag) => KEPT_FLAGS.includes(flag)) &&
    by.includes('time') &&
    by.every((key) => KEYS.includes(key)) &&
    Object.hasOwn(BINS_MS, bin) &&
    days.length > 0 &&
    fromMs < toMs &&
    [fromMs, toMs].every((ms) => !Number.isFinite(ms) || ms % CELL_MS === 0) &&
    parts.every((part) => measure.parts.includes(part)) &&
    (systems ?? []).every((name) => Object.values<string>(SYSTEM_NAMES).includes(name)) &&
    (mask === 'none' || onEdge(mask)) &&
    (zenith === undefined || onEdge(zenith));
  if (!isExact) return undefined;
  const whole = { analysis, flags: { ...kept, day: days.join(), 'min-elevation': mask === 'none' ? mask : '0' } };
  const keeps = (cell: Row): boolean =>
    (!systems || systems.includes(cell.system as string)) &&
    (mask === 'none' || (cell.elevation as number) >= Number(mask)) &&
    (zenith === undefined || (cell.solar_zenith !== null && (cell.solar_zenith as number) < Number(zenith)));
  return { whole, bin, parts, fromMs, toMs, keeps };
}

type Counts = Record<string, number>;
interface Tally {
  own?: Counts;
  control?: Counts;
}

const quotient = (a: number, b: number): number | null => (Number.isFinite(a / b) ? a / b : null);
const sumOf = (all: Counts[], name: string): number => all.reduce((sum, counts) => sum + counts[name], 0);

function addPooled(row: Row, all: Counts[], { numerator, denominator, parts }: Measure, prefix: string): void {
  const percents = all.map((counts) => (100 * counts[numerator]) / counts[denominator]);
  for (const name of [denominator, ...parts, numerator]) row[prefix + name] = all.length > 0 ? sumOf(all, name) : null;
  row[`${prefix}density_percent`] = quotient(100 * sumOf(all, numerator), sumOf(all, denominator));
  row[`${prefix}stations`] = all.length;
  row[`${prefix}median_percent`] = all.length > 0 ? median(percents) : null;
}

/** The columns of analytics/slips/density.ts. A station counts only where it has data on the day itself. */
function densityRow(stations: Map<string, Tally>, measure: Measure): Row | undefined {
  const { numerator, denominator } = measure;
  const present = [...stations].flatMap(([station, { own, control }]) => (own ? [{ station, own, control }] : []));
  if (present.length === 0) return undefined;
  const [top] = present.sort((a, b) => b.own[numerator] - a.own[numerator] || (a.station < b.station ? -1 : 1));
  const owns = present.map(({ own }) => own);
  const paired = present.filter(({ control }) => control);
  const controls = paired.map(({ control }) => control!);
  const share = (all: Counts[]): number => sumOf(all, numerator) / sumOf(all, denominator);
  const row = {
    top_station: top.own[numerator] > 0 ? top.station : null,
    top_share_percent: quotient(100 * top.own[numerator], sumOf(owns, numerator)),
    ratio: quotient(share(paired.map(({ own }) => own)), share(controls)),
  };
  addPooled(row, owns, measure, '');
  addPooled(row, controls, measure, 'control_');
  return row;
}

/** Each of `names` from the first of `sources` that has it. */
export function pick(names: string[], ...sources: (Row | undefined)[]): Row {
  const row: Row = {};
  for (const name of names) row[name] = sources.find((source) => source?.[name] !== undefined)?.[name] ?? null;
  return row;
}

export function sumCube({ cells, controlDay, marks, ...result }: Cube, slice: Slice): Result {
  const { analysis, flags } = slice.whole;
  const measure = MEASURES[analysis]!;
  const [by, binMs, daysMs] = [flags.by.split(','), BINS_MS[slice.bin], flags.day.split(',').map(timeMs)];
  const controlMs = controlDay && timeMs(controlDay);
  const groups = new Map<string, { startMs: number; first: Row; stations: Map<string, Tally> }>();
  const [summed, names] = [[measure.denominator, ...measure.parts], result.columns.map(({ name }) => name)];

  const add = (cell: Row, ms: number, side: keyof Tally): void => {
    if (ms < slice.fromMs || ms >= slice.toMs) return;
    const startMs = ms - (ms % binMs);
    // Such numbers have equal length and sort as text, and the separator sorts before any letter.
    let id = '';
    for (const key of by) id += `${key === 'time' ? 1e9 + startMs / CELL_MS : cell[key]}\n`;
    if (!groups.has(id)) groups.set(id, { startMs, first: cell, stations: new Map() });
    const { stations } = groups.get(id)!;
    const tally = stations.get(cell.station as string) ?? {};
    stations.set(cell.station as string, tally);
    const counts = (tally[side] ??= {});
    for (const name of summed) counts[name] = (counts[name] ?? 0) + (cell[name] as number);
    counts[measure.numerator] = slice.parts.reduce((sum, name) => sum + counts[name], 0);
  };
  for (const cell of cells.filter(slice.keeps)) {
    const ms = cell.time as number;
    const dayMs = ms - (ms % DAY_MS);
    if (daysMs.includes(dayMs)) add(cell, ms, 'own');
    if (dayMs === controlMs) for (const shownMs of daysMs) add(cell, ms - dayMs + shownMs, 'control');
  }

  const rows = [...groups.keys()].sort().flatMap((id) => {
    const { startMs, first, stations } = groups.get(id)!;
    const density = densityRow(stations, measure);
    const time = new Date(startMs).toISOString().slice(0, 19);
    return density ? [pick(names, density, { time }, first, marks[slice.bin][time])] : [];
  });
  return { ...result, rows };
}
