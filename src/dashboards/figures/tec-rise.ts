/** A flare's sudden rise of TEC: each station's vertical TEC, less the trend it was on before. */
import { median, sum } from '../../base/statistics/summaries.js';
import { charted, counted, describeFilters, nothing, rounded } from '../captions.js';
import { timeChart } from '../charts/time-chart.js';
import type { Figure } from '../figure.js';
import { askEvent, askStations, distinct } from '../lake.js';
import { LARGE_NETWORK, nearPeak } from '../questions.js';
import { groupRows, type Point, type Timed } from '../series.js';
import { clockOf, MINUTE_MS, shownSpan, timeMs, type Span } from '../span.js';
import { solarZenithAt } from '../sun.js';
import { noTec, ofSolution } from './station-tec.js';

/** A listed start may be an hour before anything happens. */
const MAX_RISE_MS = 20 * MINUTE_MS;
const TREND_MS = 20 * MINUTE_MS;
const ADDED = [
  { name: 'zone', type: 'text', description: 'sunlit or night side, at the peak' },
  { name: 'rise', type: 'number', unit: 'TECU', description: 'Vertical TEC less its trend before the flare' },
] as const;

const mean = (values: number[]): number => sum(values) / values.length;

/** Adds `rise`, over the least-squares line through `before`. No rows if that has too few values. */
export function overTrend<R extends Timed<'vtec'>>(rows: R[], before: Span): (R & { rise: number })[] {
  const calm = rows.filter(({ time }) => before.fromMs <= timeMs(time) && timeMs(time) <= before.toMs);
  if (calm.length < 3) return [];
  const [times, values] = [calm.map(({ time }) => timeMs(time)), calm.map(({ vtec }) => Number(vtec))];
  const [middleMs, level] = [mean(times), mean(values)];
  const slope =
    mean(times.map((ms, at) => (ms - middleMs) * (values[at] - level))) / mean(times.map((ms) => (ms - middleMs) ** 2));
  return rows.map((row) => ({ ...row, rise: Number(row.vtec) - level - slope * (timeMs(row.time) - middleMs) }));
}

function pointsOf(rows: (Timed & { rise: number })[], series: string): Point[] {
  return [...groupRows(rows, 'time')].map(([time, some]) => {
    const rises = some.map(({ rise }) => rise);
    const [low, high] = [Math.min(...rises), Math.max(...rises)];
    const detail = `${rounded(low)} to ${rounded(high)}, ${counted(some.length, 'station')}`;
    return { ms: timeMs(time), widthMs: 0, series, value: median(rises), low, high, detail };
  });
}

export const tecRise: Figure = {
  name: 'tec-rise',
  title: 'The rise of TEC',
  async load(view, ask, canvas) {
    const event = await askEvent(view, ask);
    if (!event)
      return nothing(
        'The rise is measured from a flare’s start. Choose one above; the Station page has TEC for any day.',
      );
    const stations = groupRows(await askStations(view, ask), 'station');
    const minutes = !view.station && stations.size > LARGE_NETWORK ? 5 : 1;
    const range = nearPeak(event, 45 * MINUTE_MS);
    const answer = await ask('tec', { station: view.station, step: `${minutes}m`, control: 'none', ...range });
    const onsetMs = Math.max(event.fromMs, event.peakMs - MAX_RISE_MS);
    const before = { fromMs: onsetMs - TREND_MS, toMs: onsetMs };
    const [limitDeg, span] = [Number(view['max-solar-zenith']) || 90, shownSpan(view)];
    const rows = [...groupRows(answer.rows, 'station')]
      .flatMap(([station, own]) => {
        const place = stations.get(station)?.[0];
        const zenithDeg = (place && solarZenithAt(place, event.peakMs)) ?? NaN;
        const zone = zenithDeg < limitDeg ? 'sunlit' : zenithDeg >= 90 ? 'night side' : undefined;
        return zone ? overTrend(own, before).map((row) => ({ ...row, zone })) : [];
      })
      .filter(({ time }) => Math.max(span.fromMs, before.fromMs) <= timeMs(time) && timeMs(time) <= span.toMs);
    if (rows.length === 0) {
      return answer.rows.length === 0
        ? noTec(answer)
        : nothing(
            'No station has TEC before the flare and within the zoom. Zoom out, or raise the solar zenith limit.',
            answer,
          );
    }
    const zones = [...groupRows(rows, 'zone')];
    const panel = {
      quantity: 'TEC rise',
      unit: 'TECU',
      points: zones.flatMap(([zone, own]) => pointsOf(own, zone)),
      stepMs: minutes * MINUTE_MS,
      heightPx: 170,
      level: 0,
    };
    const isPooled = zones.some(([, own]) => distinct(own, 'station').length > 1);
    const caption = [
      `Vertical TEC less each station’s straight-line trend of ${clockOf(before.fromMs)}–${clockOf(before.toMs)}${isPooled ? ': the median station, and the range' : ''}.`,
      `Sunlit is a solar zenith under ${limitDeg}° at the peak. The trend holds less well as time goes on, so the figure ends 45 min after the peak.`,
      describeFilters(ofSolution(view)),
      `n = ${zones.map(([zone, own]) => counted(distinct(own, 'station').length, `${zone} station`)).join(' and ')}.`,
    ];
    const spec = await timeChart([panel], view, ask, canvas, { legend: ['sunlit', 'night side'] });
    return charted(spec, caption, { ...answer, columns: [...answer.columns, ...ADDED], rows });
  },
};
