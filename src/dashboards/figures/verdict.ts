/** What the event did, and how sure that is. */
import { counted, describeCount, largest, nothing, rounded, sentences, total } from '../captions.js';
import { describeZeros, forestChart, type Estimate } from '../charts/forest.js';
import type { Figure } from '../figure.js';
import { askImpact, isWhole, signalOf, subjectOf, type ImpactRow } from '../impact.js';
import { askEvent, nameOf } from '../lake.js';
import { CONTROL } from '../theme.js';

const hasFinding = ({ p_value }: ImpactRow): boolean => p_value !== null && p_value <= 0.05;
const markOf = ({ confined_to }: ImpactRow): string => (confined_to ? ' *' : '');

function describeMarks(rows: ImpactRow[]): string {
  const causes = [...new Set(rows.flatMap(({ confined_to }) => confined_to ?? []))];
  return causes.length > 0 ? `* Confined to ${causes.join('; ')}, and not put down to the event.` : '';
}

function estimateOf(row: ImpactRow, of: 'slips' | 'outages'): Estimate {
  const [own, control, ...figures] =
    of === 'slips'
      ? [row.density_percent, row.control_density_percent, row.ratio, row.ratio_ci_low, row.ratio_ci_high]
      : [row.outage_percent, row.control_outage_percent, row.outage_ratio, row.outage_ci_low, row.outage_ci_high];
  return {
    label: signalOf(row) + markOf(row),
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
  hasHeadline: true,
  async load(view, ask, canvas) {
    const impact = await askImpact(view, ask);
    if (!('verdicts' in impact)) return impact;
    const { data, verdicts, headline, notes, filters } = impact;
    const all = verdicts.filter(({ system, zone }) => system !== 'all' && zone === verdicts[0].zone);
    const rows = all.filter((row) => isWhole(row, all) || view.system || row.system === 'GPS' || hasFinding(row));
    const slips = rows.map((row) => estimateOf(row, 'slips'));
    const outages = rows.map((row) => estimateOf(row, 'outages'));
    const axis = 'Event ÷ control';
    const forests = [
      { title: 'Slip density', axis, isRatio: true, estimates: slips },
      { title: 'No signal', axis, isRatio: true, estimates: outages },
    ];
    const name = nameOf((await askEvent(view, ask))!).replace(/^[A-Z][a-z]/, (start) => start.toLowerCase());
    const wholes = rows.filter((row) => isWhole(row, all));
    const caption = sentences(
      `Density of slips (${describeCount(view)}) and of lost signals during the ${name}, over that`,
      `${describeControls(String(rows[0].control))},`,
      `with 95% intervals, which reach 1 unless the stations together stand out from their quiet windows. ${filters}`,
      describeMarks(rows),
      describeZeros([...slips, ...outages]),
      `n = ${counted(total(wholes, 'observations'), 'observation')} from ${counted(largest(rows, 'stations'), 'station')}.`,
    );
    const hint = rows.length < all.length ? 'Choose a system to see all its generations.' : '';
    const spec = forestChart(forests, canvas, data.simulated);
    return { spec, caption, hint, notes, data: { ...data, rows: verdicts }, headline };
  },
};

export const strongestHours: Figure = {
  name: 'strongest-hours',
  title: 'The strongest hours, by magnetic latitude',
  async load(view, ask, canvas) {
    const impact = await askImpact(view, ask);
    if (!('verdicts' in impact)) return impact;
    const { data, verdicts, notes, filters } = impact;
    const isShown = (row: ImpactRow): boolean =>
      row.system === 'all' || hasFinding(row) || (row.system === (view.system || 'GPS') && row.band === 'L2');
    const rows = verdicts.filter(
      (row) => row.peak_from && row.measure !== 'snr' && isWhole(row, verdicts) && isShown(row),
    );
    if (rows.length === 0) return nothing('There is too little quiet time to compare any hour with.', data);
    const estimates = rows.map((row): Estimate => {
      const [from, to] = [row.peak_from, row.peak_to].map((time) => String(time).slice(11, 16));
      return {
        label: `${String(row.zone).split(' ')[0]}: ${subjectOf(row)}, ${from}–${to}${markOf(row)}`,
        series: hasFinding(row) && !row.confined_to ? 'L2' : CONTROL,
        figures: [row.peak_ratio, row.peak_ci_low, row.peak_ci_high],
        blank: row.peak_level ? 'none when quiet' : 'none in either',
        tip: { From: String(row.peak_from), Stations: String(row.stations), Verdict: String(row.verdict) },
      };
    });
    const forest = { title: '', axis: 'Strongest hours ÷ quiet level', isRatio: true, estimates };
    const caption = sentences(
      'Each measure in its strongest hours over its quiet level (for TEC, over the control day), with 95% intervals,',
      'at all stations and at dipole latitudes under 30° (low), to 60° (mid) and beyond (high).',
      'Some hour is always the strongest, so only the coloured rows are put down to the event.',
      filters,
      describeMarks(rows),
      describeZeros(estimates),
      `n = ${counted(largest(rows, 'stations'), 'station')}.`,
    );
    return { spec: forestChart([forest], canvas, data.simulated), caption, notes, data: { ...data, rows } };
  },
};
