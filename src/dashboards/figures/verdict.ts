/** What the event did, and how sure that is. */
import { findNote } from '../../base/notes.js';
import type { RowFrom } from '../../analytics/catalogue.js';
import type { Effect } from '../../analytics/impact/verdict.js';
import { counted, describeCount, largest, notesOf, nothing, rounded, sentences, total } from '../captions.js';
import { describeZeros, forestChart, type Estimate } from '../charts/forest.js';
import type { Figure } from '../figure.js';
import { askEvent, nameOf } from '../lake.js';
import { flagsOf } from '../questions.js';
import { describeSpan, timeMs } from '../span.js';

type Impact = RowFrom<'impact'>;

const INCREASES: Effect[] = ['increase', 'local increase'];

function labelOf({ system, band, generation }: Impact): string {
  if (generation === 'all' || generation === system) return `${system} ${band}`;
  return String(generation).startsWith(`${system}-`) ? `${generation} ${band}` : `${system} ${band}, ${generation}`;
}

function estimateOf(row: Impact, of: 'slips' | 'outages'): Estimate {
  const [own, control, ...figures] =
    of === 'slips'
      ? [row.density_percent, row.control_density_percent, row.ratio, row.ratio_ci_low, row.ratio_ci_high]
      : [row.outage_percent, row.control_outage_percent, row.outage_ratio, row.outage_ci_low, row.outage_ci_high];
  return {
    label: labelOf(row),
    series: String(row.band),
    figures,
    blank: control === null ? 'no control' : own ? 'none in control' : 'none in either',
    tip: {
      Event: rounded(own, '%'),
      Control: rounded(control, '%'),
      Stations: String(row.stations),
      Verdict: String(row.verdict),
    },
  };
}

/** `impact` lists the control days, and `same day` for stations that have none. */
function describeControls(control: string): string {
  const days = control.split(', ').filter((each) => each !== 'same day');
  if (days.length === 0) return 'in the same day’s other hours';
  return `on ${days.join(', ')}${control.includes('same day') ? ' (for stations without it, in the same day’s other hours)' : ''}`;
}

export const verdict: Figure = {
  name: 'verdict',
  title: 'Verdict: the event against its control',
  async load(view, ask, canvas) {
    if (!view.event)
      return nothing(
        'A verdict needs an event. Choose one above, or add indices, flare lists or a CSV of your own with `slipscope ingest`.',
      );
    // `impact` takes its window and its sunlit zone from the event, so that a reader's choices cannot fish for an effect.
    const more = {
      event: view.event,
      day: '',
      'max-solar-zenith': '',
      count: view.count,
      control: view.control,
    };
    const data = await ask('impact', flagsOf(view, more));
    const isWhole = ({ system, band, generation }: Impact): boolean =>
      generation === 'all' ||
      !data.rows.some((row) => row.generation === 'all' && row.system === system && row.band === band);
    const rows = data.rows.filter(
      (row) => isWhole(row) || view.system || row.system === 'GPS' || INCREASES.some((each) => each === row.effect),
    );
    if (rows.length === 0)
      return nothing('No observations pass the filters during this event. Loosen them, or see the notes.', data);
    const slips = rows.map((row) => estimateOf(row, 'slips'));
    const outages = rows.map((row) => estimateOf(row, 'outages'));
    const axis = 'Event ÷ control';
    const forests = [
      { title: 'Slip density', axis, isRatio: true, estimates: slips },
      { title: 'No signal', axis, isRatio: true, estimates: outages },
    ];
    const [{ from, to, zone, control }] = rows;

    const name = nameOf((await askEvent(view, ask))!).replace(/^[A-Z][a-z]/, (start) => start.toLowerCase());
    const mask = view['min-elevation'] === 'none' ? 'no elevation mask' : `elevation ≥ ${view['min-elevation']}°`;
    const filters = [
      describeSpan({ fromMs: timeMs(from), toMs: timeMs(to) }),
      view.station && `station ${view.station}`,
      mask,
      zone !== 'all' && `${zone} stations`,
    ];
    const caption = sentences(
      `Density of slips (${describeCount(view)}) and of lost signals during the ${name}, over that`,
      `${describeControls(String(control))},`,
      `with 95% intervals. ${filters.filter(Boolean).join(', ')}; the zoom and the solar zenith limit do not apply.`,
      describeZeros([...slips, ...outages]),
      `n = ${counted(total(rows.filter(isWhole), 'observations'), 'observation')} from ${counted(largest(rows, 'stations'), 'station')}.`,
    );
    const found = findNote(data, 'verdict');
    const headline = found && `Verdict: ${found.values?.finding}.`;
    const notes = notesOf(data).filter((note) => note !== found?.text);
    const hint = rows.length < data.rows.length ? 'Choose a system to see all its generations.' : '';
    return { spec: forestChart(forests, canvas, data.simulated), caption, hint, notes, data, headline };
  },
};
