/** A view as questions to the analyses. They cover whole days, so that a zoom asks nothing new until bins get finer. */
import { parseDurationS } from '../gnss/time.js';
import type { Result, Row } from '../analytics/engine/results/table.js';
import type { Ask, Request } from './figure.js';
import { askStations } from './lake.js';
import { daysOf, HOUR_MS, MINUTE_MS, minuteOf, overlaps, shownSpan, timeMs, type Span } from './span.js';
import type { View } from './view.js';

type Flags = Request['flags'];

/** Bins under five minutes need the raw tables, which is too slow for more stations than this. */
const MAX_STATIONS_FOR_FINE_BINS = 50;
const FINE_SPAN_MS = 3 * HOUR_MS;

export const withoutBlanks = (flags: Flags): Flags =>
  Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== ''));

/** The shared flags. A blank in `more` takes one away. */
export function flagsOf(view: View, more: Flags = {}): Flags {
  const zenith = view['max-solar-zenith'];
  return withoutBlanks({
    day: daysOf(view).join(),
    station: view.station,
    system: view.system,
    'min-elevation': view['min-elevation'],
    'max-solar-zenith': zenith === 'any' ? '' : zenith,
    ...more,
  });
}

export const controlFlag = ({ control }: View): Flags => (control && control !== 'none' ? { control } : {});

/** The day that an answer was compared with; for `auto` only its notes say. */
export function controlDayOf(view: View, { notes }: Result): string | undefined {
  if (view.control !== 'auto') return controlFlag(view).control;
  return /--control auto chose (\d{4}-\d\d-\d\d)/.exec(notes.join('\n'))?.[1];
}

/** Names the control day for a caption, which must not pass a disturbed one off as quiet. */
export function describeControl(day: string, { notes }: Result): string {
  return notes.some((note) => note.startsWith('--control auto') && note.includes('disturbed'))
    ? `${day} (itself disturbed)`
    : day;
}

export interface Binned extends Result {
  binMs: number;
  controlDay: string | undefined;
}

export function usualBin(view: View): string {
  if (view.bin !== 'auto') return view.bin;
  return daysOf(view).length > 7 ? '1h' : daysOf(view).length > 2 ? '15m' : '5m';
}

export function within(rows: Row[], span: Span, binMs: number): Row[] {
  return rows.filter(({ time }) => overlaps(span, { fromMs: timeMs(time), toMs: timeMs(time) + binMs }));
}

async function finerBin(view: View, ask: Ask): Promise<string | undefined> {
  const { fromMs, toMs } = shownSpan(view);
  if (view.bin !== 'auto') return undefined;
  const isSmall = view.station || (await askStations(view, ask)).length <= MAX_STATIONS_FOR_FINE_BINS;
  if (isSmall && toMs - fromMs <= FINE_SPAN_MS) return '1m';
  return usualBin(view) !== '5m' && toMs - fromMs <= 48 * HOUR_MS ? '5m' : undefined;
}

/** The rows of a time series that the zoom shows. A source that has no finer bins, like a published site, may refuse. */
export async function askSeries(view: View, ask: Ask, analysis: string, more: Flags): Promise<Binned> {
  const span = shownSpan(view);
  // No series draws the spread over stations, which on a large network costs more than all the rest.
  const isLarge = !view.station && (await askStations(view, ask)).length > MAX_STATIONS_FOR_FINE_BINS;
  const spread = isLarge && ['slips', 'outages', 'drops', 'roti'].includes(analysis) ? 'off' : '';
  const flags = flagsOf(view, { bin: usualBin(view), bootstrap: '0', spread, ...more });
  const whole = await ask({ analysis, flags });
  const controlDay = flags.control ? controlDayOf(view, whole) : undefined;
  const cut = (result: Result, bin: string): Binned => {
    const binMs = parseDurationS(bin) * 1000;
    return { ...result, rows: within(result.rows, span, binMs), binMs, controlDay };
  };
  const bin = more.bin ? undefined : await finerBin(view, ask);
  if (!bin || whole.rows.length === 0) return cut(whole, flags.bin);
  const stepMs = 5 * MINUTE_MS;
  const from = minuteOf(Math.floor(span.fromMs / stepMs) * stepMs);
  const to = minuteOf(Math.ceil(span.toMs / stepMs) * stepMs);
  return ask({ analysis, flags: withoutBlanks({ ...flags, bin, from, to, control: controlDay ?? '' }) }).then(
    (fine) => cut({ ...fine, notes: whole.notes }, bin),
    (error: Error) => cut({ ...whole, notes: [...whole.notes, `No finer bins: ${error.message}`] }, flags.bin),
  );
}

export interface Densities extends Binned {
  /** Wider than the bins on a long axis, where each step shows its highest bin. */
  drawnMs: number;
}

/** Slips or outages. Their bins stay at five minutes, because pooling an hour would flatten one bad bin twelvefold. */
export async function askDensities(view: View, ask: Ask, analysis: string, more: Flags): Promise<Densities> {
  const { fromMs, toMs } = shownSpan(view);
  const isLong = view.bin === 'auto' && toMs - fromMs > FINE_SPAN_MS;
  const data = await askSeries(view, ask, analysis, isLong ? { bin: '5m', ...more } : more);
  const isReduced = isLong && toMs - fromMs > 48 * HOUR_MS;
  return { ...data, drawnMs: isReduced ? parseDurationS(usualBin(view)) * 1000 : data.binMs };
}

/** The range flags for some time to either side of an event's peak, on the five-minute grid. */
export function nearPeak({ peakMs }: { peakMs: number }, reachMs: number): { from: string; to: string } {
  const middleMs = Math.round(peakMs / (5 * MINUTE_MS)) * 5 * MINUTE_MS;
  return { from: minuteOf(middleMs - reachMs), to: minuteOf(middleMs + reachMs) };
}
