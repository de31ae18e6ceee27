/** A view as questions to the analyses. They cover whole days, so that a zoom asks nothing new until bins get finer. */
import { findNote, noted, type Note, type Noted } from '../base/notes.js';
import { parseDurationS } from '../gnss/time.js';
import type { RowFrom } from '../analytics/catalogue.js';
import type { Result } from '../analytics/engine/results/table.js';
import type { Ask, Flags, FlagsFor } from './ask.js';
import { askStations } from './lake.js';
import { daysOf, HOUR_MS, MINUTE_MS, minuteOf, overlaps, shownSpan, timeMs } from './span.js';
import type { View } from './view.js';

type SeriesName = 'slips' | 'outages' | 'snr' | 'drops' | 'roti' | 'tracks';
type SharedFlags = Record<'day' | 'station' | 'system' | 'min-elevation' | 'max-solar-zenith', string>;

/** Bins under five minutes need the raw tables, which is too slow for more stations than this. */
export const LARGE_NETWORK = 50;
const FINE_SPAN_MS = 3 * HOUR_MS;

/** The shared flags. A blank in `more` takes one away. */
export function flagsOf<More extends Flags>(view: View, more: More): SharedFlags & More {
  const zenith = view['max-solar-zenith'];
  return {
    day: daysOf(view).join(),
    station: view.station,
    system: view.system,
    'min-elevation': view['min-elevation'],
    'max-solar-zenith': zenith === 'any' ? '' : zenith,
    ...more,
  };
}

export const controlFlag = ({ control }: View): { control: string } => ({ control: control === 'none' ? '' : control });

/** The day that an answer was compared with, given the `control` flag that it was asked with. */
export function controlDayOf({ control }: Flags, result: Noted): string | undefined {
  return control === 'auto' ? findNote(result, 'control-chosen')?.values?.day.toString() : control || undefined;
}

/** Names the control day for a caption, which must not pass a disturbed one off as quiet. */
export function describeControl(day: string, result: Noted): string {
  return findNote(result, 'control-chosen')?.values?.state === 'disturbed' ? `${day} (itself disturbed)` : day;
}

export interface Binned<Name extends SeriesName> extends Result<RowFrom<Name>> {
  binMs: number;
  controlDay: string | undefined;
}

function usualBin(view: View): string {
  if (view.bin !== 'auto') return view.bin;
  return daysOf(view).length > 7 ? '1h' : daysOf(view).length > 2 ? '15m' : '5m';
}

async function finerBin(view: View, ask: Ask): Promise<string | undefined> {
  const { fromMs, toMs } = shownSpan(view);
  if (view.bin !== 'auto') return undefined;
  const isSmall = view.station || (await askStations(view, ask)).length <= LARGE_NETWORK;
  if (isSmall && toMs - fromMs <= FINE_SPAN_MS) return '1m';
  return usualBin(view) !== '5m' && toMs - fromMs <= 48 * HOUR_MS ? '5m' : undefined;
}

/** The rows of a time series that the zoom shows. A source that has no finer bins, like a published site, may refuse. */
export async function askSeries<Name extends SeriesName, More extends Flags>(
  view: View,
  ask: Ask,
  analysis: Name,
  more: FlagsFor<Name, More>,
): Promise<Binned<Name>> {
  const span = shownSpan(view);
  // No series draws the spread over stations, which on a large network costs more than all the rest.
  const isLarge = !view.station && (await askStations(view, ask)).length > LARGE_NETWORK;
  const spread = isLarge && ['slips', 'outages', 'drops', 'roti'].includes(analysis) ? 'off' : '';
  const bootstrap = analysis === 'tracks' ? '' : '0';
  const flags = flagsOf(view, { bin: usualBin(view), bootstrap, spread, ...more });
  // The compiler cannot check flags against an analysis that is not yet named.
  const askWith = (changes: Flags): Promise<Result<RowFrom<Name>>> => ask(analysis, { ...flags, ...changes } as never);
  const whole = await askWith({});
  const controlDay = controlDayOf(flags, whole);
  const cut = (result: Result<RowFrom<Name>>, bin: string, ...added: Note[]): Binned<Name> => {
    const binMs = parseDurationS(bin) * 1000;
    const rows = result.rows.filter(({ time }) => overlaps(span, { fromMs: timeMs(time), toMs: timeMs(time) + binMs }));
    return { ...result, rows, ...noted([...whole.noteDetails, ...added]), binMs, controlDay };
  };
  const bin = more.bin ? undefined : await finerBin(view, ask);
  if (!bin || whole.rows.length === 0) return cut(whole, flags.bin);
  const stepMs = 5 * MINUTE_MS;
  const from = minuteOf(Math.floor(span.fromMs / stepMs) * stepMs);
  const to = minuteOf(Math.ceil(span.toMs / stepMs) * stepMs);
  return askWith({ bin, from, to, control: controlDay }).then(
    (fine) => cut(fine, bin),
    (error: Error) => cut(whole, flags.bin, { code: 'no-finer-bins', text: `No finer bins: ${error.message}` }),
  );
}

export interface Densities<Name extends 'slips' | 'outages' = 'slips'> extends Binned<Name> {
  /** Wider than the bins on a long axis, where each step shows its highest bin. */
  drawnMs: number;
}

/** Slips or outages. Their bins stay at five minutes, because pooling an hour would flatten one bad bin twelvefold. */
export async function askDensities<Name extends 'slips' | 'outages', More extends Flags>(
  view: View,
  ask: Ask,
  analysis: Name,
  more: FlagsFor<Name, More>,
): Promise<Densities<Name>> {
  const { fromMs, toMs } = shownSpan(view);
  const isLong = view.bin === 'auto' && toMs - fromMs > FINE_SPAN_MS;
  const data = await askSeries<Name, More>(view, ask, analysis, isLong ? { bin: '5m', ...more } : more);
  const isReduced = isLong && toMs - fromMs > 48 * HOUR_MS;
  return { ...data, drawnMs: isReduced ? parseDurationS(usualBin(view)) * 1000 : data.binMs };
}

/** The range flags for some time to either side of an event's peak, on the five-minute grid. */
export function nearPeak({ peakMs }: { peakMs: number }, reachMs: number): { from: string; to: string } {
  const middleMs = Math.round(peakMs / (5 * MINUTE_MS)) * 5 * MINUTE_MS;
  return { from: minuteOf(middleMs - reachMs), to: minuteOf(middleMs + reachMs) };
}
