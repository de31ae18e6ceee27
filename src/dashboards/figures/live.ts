/** The Live page: its figures and the words above them. It is not among `PAGES`, which can be published and plotted. */
import { formatTime } from '../../gnss/time.js';
import type { Board } from '../../monitor/board.js';
import { sentences } from '../captions.js';
import type { Figure } from '../figure.js';
import type { Heading } from '../heading.js';
import { drawForecast, forecast } from './forecast.js';
import { liveAlerts, liveRoti, liveSlips, liveSnr, liveTec, type LiveLoad } from './live-series.js';
import { liveSky } from './live-sky.js';

const FIGURES: [name: string, title: string, load: LiveLoad][] = [
  ['live-tec', 'Vertical TEC', liveTec],
  ['live-sky', 'Sky plot', liveSky],
  ['live-snr', 'SNR', liveSnr],
  ['live-slips', 'Slips', liveSlips],
  ['live-roti', 'ROTI', liveRoti],
  ['live-alerts', 'Alerts', liveAlerts],
];

/** An alert leads the page for this long after it ends. */
const NEWS_S = 900;

export function liveFigures(current: () => Board): Figure[] {
  return FIGURES.map(([name, title, load]) => ({
    ...{ name, title, half: true },
    load: (_view, _ask, canvas) => Promise.resolve(load(current(), canvas)),
  }));
}

/** From the station's TEC in the lake, so it is renewed by the hour rather than by the minute. */
export function liveForecast(current: () => Board): Figure {
  return {
    ...forecast,
    load(view, ask, canvas) {
      const { station, lastGpsS } = current();
      const now = { ...view, station, day: formatTime(lastGpsS ?? 0).slice(0, 10), days: '1', from: '', to: '' };
      return drawForecast(now, ask, canvas, (Math.floor((lastGpsS ?? 0) / 3600) * 3600 + 60) * 1000);
    },
  };
}

function describeAge(ageS: number): string {
  if (ageS < 120) return `${Math.max(0, Math.round(ageS))} s`;
  return ageS < 7200 ? `${Math.round(ageS / 60)} min` : `${Math.round(ageS / 3600)} h`;
}

function describeSolution({ minutes, problem }: Board): string {
  const row = minutes.rows.at(-1);
  if (!row || row.vtec === null) return problem ? `No TEC: ${problem}.` : '';
  const age = row.bias_age_min ? `, solved ${describeAge(60 * Number(row.bias_age_min))} ago` : '';
  const biases = `the biases rest on ${Number(row.bias_hours).toFixed(1)} h of data${age}`;
  const value = `Vertical TEC ${Number(row.vtec).toFixed(1)} ± ${Number(row.vtec_sigma).toFixed(1)} TECU from ${row.satellites} satellites`;
  return `${value}. The solution is ${row.quality}: ${biases}.`;
}

export interface LiveHeading extends Heading {
  headline?: string;
  hasAlert?: boolean;
}

export function liveHeading(board: Board, nowMs: number): LiveHeading {
  const { station, receiver, links, running, lastGpsS, receivedMs, alerts } = board;
  const newest =
    lastGpsS === null || receivedMs === null
      ? 'No data yet.'
      : `Newest epoch ${formatTime(lastGpsS).replace('T', ' ')} GPS time, received ${describeAge((nowMs - receivedMs) / 1000)} ago.`;
  const states = running
    ? Object.entries(links).map(([label, state]) => `${label}: ${state}.`)
    : ['The monitor has stopped; this is what it last saw.'];
  const news = alerts.filter(({ endGpsS }) => (lastGpsS ?? 0) - endGpsS <= NEWS_S).map(({ text }) => `${text}.`);
  return {
    title: `${station}${running ? ' live' : ', stopped'}`,
    summary: sentences(receiver && `${receiver}.`, ...states, newest),
    headline: sentences(news.length > 0 && 'Alert.', ...news, describeSolution(board)),
    hasAlert: news.length > 0,
  };
}
