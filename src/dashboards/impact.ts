/** The one answer of `impact` that an event's page draws several figures from. */
import { findNote } from '../base/notes.js';
import type { RowFrom } from '../analytics/catalogue.js';
import type { Result } from '../analytics/engine/results/table.js';
import type { MeasureName } from '../analytics/impact/measures.js';
import type { Ask } from './ask.js';
import { notesOf, nothing } from './captions.js';
import type { Drawn } from './figure.js';
import { flagsOf } from './questions.js';
import { describeSpan, timeMs } from './span.js';
import type { View } from './view.js';

export type ImpactRow = RowFrom<'impact'>;

export interface Impact {
  data: Result<ImpactRow>;
  verdicts: ImpactRow[];
  headline: string | undefined;
  notes: string[];
  /** The window and the filters, as a sentence. */
  filters: string;
}

/** Where there is nothing to judge, what a figure says instead. */
export async function askImpact(view: View, ask: Ask): Promise<Impact | Drawn> {
  if (!view.event)
    return nothing(
      'A verdict needs an event. Choose one above, or add indices, flare lists or a CSV of your own with `slipscope ingest`.',
    );
  // `impact` takes its window and its sunlit zone from the event, so that a reader's choices cannot fish for an effect.
  const { event, count, control } = view;
  const data = await ask(
    'impact',
    flagsOf(view, { event, day: '', 'max-solar-zenith': '', count, control, detail: 'true' }),
  );
  const verdicts = data.rows.filter(({ part }) => part === 'verdict');
  if (verdicts.length === 0)
    return nothing('No observations pass the filters during this event. Loosen them, or see the notes.', data);
  const [{ from, to, zone }] = verdicts;
  const isUnmasked = view['min-elevation'] === 'none' || findNote(data, 'no-orbit');
  const filters = [
    describeSpan({ fromMs: timeMs(from), toMs: timeMs(to) }),
    view.station && `station ${view.station}`,
    isUnmasked ? 'no elevation mask' : `elevation ≥ ${view['min-elevation']}°`,
    zone !== 'all' && `${zone} stations`,
  ];
  const found = findNote(data, 'verdict');
  return {
    data,
    verdicts,
    headline: found && String(found.values?.finding),
    notes: notesOf(data).filter((note) => note !== found?.text),
    filters: `${filters.filter(Boolean).join(', ')}; the zoom and the solar zenith limit do not apply.`,
  };
}

export function signalOf({ system, band, generation }: ImpactRow): string {
  if (generation === 'all' || generation === system) return `${system} ${band}`;
  return String(generation).startsWith(`${system}-`) ? `${generation} ${band}` : `${system} ${band}, ${generation}`;
}

const MEASURE_NAMES: Record<MeasureName, string> = {
  slips: 'slips',
  outages: 'outages',
  jumps: 'unflagged jumps',
  snr: 'SNR fade',
  roti: 'ROTI',
  tec: 'TEC',
};

/** Such as "GPS L2 slips", or "ROTI". */
export function subjectOf(row: ImpactRow): string {
  const name = MEASURE_NAMES[row.measure as MeasureName];
  return row.system === 'all' ? name : `${signalOf(row)} ${name}`;
}

/** Whether the row has all of its system's satellites on its band. */
export function isWhole({ system, band, generation }: ImpactRow, all: ImpactRow[]): boolean {
  return (
    generation === 'all' || !all.some((row) => row.generation === 'all' && row.system === system && row.band === band)
  );
}
