/** What the leading verdict rests on: its rank among quiet windows, and the stations that show it, by receiver. */
import { counted, nothing, rounded, sentences } from '../captions.js';
import { axisOf, layerOf, legendOf, panelWidth, specOf, TOOLTIP, type Part } from '../charts/frame.js';
import type { Canvas, Figure } from '../figure.js';
import { askImpact, subjectOf, type ImpactRow } from '../impact.js';
import { colourOf, inks } from '../theme.js';

const NO_QUIET_TIME = 'There is too little quiet time to rank the event in. Ingest a quiet day of these stations.';

function scoreTitle({ measure }: ImpactRow): string {
  if (measure === 'roti') return 'ROTI, TECU/min';
  return measure === 'snr' ? 'Fade of the median satellite, dB' : 'Satellites affected, %';
}

function describeScore(row: ImpactRow): string {
  const subject = subjectOf(row) + (String(row.zone).includes('magnetic') ? ` at ${row.zone}` : '');
  if (row.measure === 'roti' || row.measure === 'snr') return subject;
  return `${subject} (a satellite counts half for having any, and up to as much again for how long)`;
}

function twoColours(names: [quiet: string, event: string], canvas: Canvas): Part {
  const scale = { domain: names, range: [inks(canvas.dark).muted, colourOf('L2', canvas.dark)] };
  return { field: 'kind', type: 'nominal', scale, legend: legendOf(names, canvas) };
}

export const quietRank: Figure = {
  name: 'quiet-rank',
  title: 'The event among quiet windows',
  half: true,
  async load(view, ask, canvas) {
    const impact = await askImpact(view, ask);
    if (!('verdicts' in impact)) return impact;
    const { data, notes, filters } = impact;
    const rows = data.rows.filter(({ part }) => part === 'event window' || part === 'quiet window');
    if (rows.length === 0) return nothing(NO_QUIET_TIME, data);
    const isEvent = ({ part }: ImpactRow): number => Number(part === 'event window');
    // A tie goes to the quiet window, as in the test.
    const ranked = rows.toSorted((a, b) => b.score! - a.score! || isEvent(a) - isEvent(b));
    const values = ranked.map((row, at) => ({
      rank: at + 1,
      score: row.score,
      kind: isEvent(row) ? 'event' : 'quiet',
      tip: { Rank: String(at + 1), From: String(row.from).replace('T', ' '), [scoreTitle(row)]: rounded(row.score) },
    }));
    const encoding = {
      x: axisOf('rank', 'Rank', { domain: [0, rows.length + 1], nice: false }, { tickMinStep: 1, grid: false }),
      y: axisOf('score', scoreTitle(rows[0]), { zero: true }),
      color: twoColours(['quiet', 'event'], canvas),
      ...TOOLTIP,
    };
    const layer = layerOf(values, { type: 'point', filled: true, size: 45, opacity: 1 }, encoding);
    const quiet = rows.filter((row) => !isEvent(row)).length;
    const place = ranked.findIndex(isEvent) + 1;
    const caption = sentences(
      `${describeScore(rows[0])}, in windows of equal length, highest first.`,
      quiet > 0
        ? `The event${rows.length - quiet > 1 ? '’s strongest hour' : ''} ranks ${place} beside ${counted(quiet, 'quiet window')}.`
        : 'The event fills all the time that there is, so it has no quiet window to be ranked among.',
      !!rows[0].confined_to && `It is confined to ${rows[0].confined_to}, and not put down to the event.`,
      filters,
      `n = ${counted(rows[0].stations ?? 0, 'station')}.`,
    );
    const spec = specOf({ width: panelWidth(canvas), height: 220, layer }, canvas, data.simulated);
    return { spec, caption, notes, data: { ...data, rows } };
  },
};

const ROW_PX = 24;

export const byReceiver: Figure = {
  name: 'receivers',
  title: 'The same by receiver',
  half: true,
  async load(view, ask, canvas) {
    const impact = await askImpact(view, ask);
    if (!('verdicts' in impact)) return impact;
    const { data, notes, filters } = impact;
    const rows = data.rows.filter(({ part }) => part === 'station');
    if (rows.length === 0) return nothing(NO_QUIET_TIME, data);
    const labelOf = ({ receiver }: ImpactRow): string => {
      const own = rows.filter((row) => row.receiver === receiver);
      return `${receiver ?? 'unnamed'} (${own.filter((row) => row.stands_out).length} of ${own.length})`;
    };
    const values = rows.flatMap((row) => {
      const tip = {
        Station: String(row.station),
        Firmware: row.firmware ?? '–',
        Event: rounded(row.score),
        Quiet: rounded(row.quiet_score),
      };
      const shared = { label: labelOf(row), station: row.station, tip };
      return [
        { ...shared, kind: 'quiet level', score: row.quiet_score },
        { ...shared, kind: 'event', score: row.score },
      ];
    });
    const labels = [...new Set(values.map(({ label }) => label))].sort();
    const labelPx = Math.min(canvas.widthPx * 0.5, 10 + 7.5 * Math.max(...labels.map(({ length }) => length)));
    const axis = { title: null, grid: true, ticks: false, domain: false, labelLimit: labelPx, minExtent: labelPx };
    const place = {
      x: axisOf('score', scoreTitle(rows[0]), { zero: true }, { tickCount: 4 }),
      y: { field: 'label', type: 'nominal', scale: { domain: labels }, axis: { ...axis, labelPadding: 8 } },
    };
    const color = twoColours(['quiet level', 'event'], canvas);
    const layer = layerOf(
      values,
      { type: 'point', filled: true, size: 60, opacity: 0.8 },
      { ...place, color, ...TOOLTIP },
    );
    const size = { width: Math.floor(canvas.widthPx - labelPx - 36), height: Math.max(3, labels.length) * ROW_PX };
    const caption = sentences(
      `${describeScore(rows[0])}: each station in the event’s strongest window, and in its quiet ones.`,
      'The counts are of stations that stand out.',
      !!rows[0].confined_to && `The rise is confined to ${rows[0].confined_to}.`,
      filters,
      `n = ${counted(rows.length, 'station')}.`,
    );
    return { spec: specOf({ ...size, layer }, canvas, data.simulated), caption, notes, data: { ...data, rows } };
  },
};
