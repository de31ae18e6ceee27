/** What a page is about, in a title and a line. */
import { counted, rounded, total } from './captions.js';
import { sizeOf } from './figures/holdings.js';
import { nameOf, stationsOf, type DashboardEvent, type Holdings } from './lake.js';
import { describeSpan, wholeSpan } from './span.js';
import type { View } from './view.js';

export interface Heading {
  title: string;
  summary: string;
}

function ofEvent(event: DashboardEvent, stations: string): Heading {
  const { row } = event;
  const [start, peak, end] = [row.start_utc, row.peak_utc, row.end_utc].map((utc) => String(utc).slice(0, 16));
  const day = peak.slice(0, 10);
  const short = (time: string): string => (time.startsWith(day) ? time.slice(11) : time.replace('T', ' '));
  const times = `Start ${short(start)}, peak ${short(peak)}, end ${short(end)} UTC`;
  return {
    title: `${nameOf(event)} of ${day}`,
    summary: [row.name, times, sizeOf(event), stations].filter(Boolean).join(' · '),
  };
}

export function headingOf(view: View, holdings: Holdings, event: DashboardEvent | undefined): Heading {
  const present = stationsOf(holdings, view);
  const [days, stations] = [describeSpan(wholeSpan(view)), counted(present.length, 'station')];
  if (present.length === 0) return { title: days, summary: 'The lake has no observations then. Choose another day.' };
  if (view.page === 'storm' || view.page === 'flare') {
    return event
      ? ofEvent(event, stations)
      : {
          title: days,
          summary: `No ${view.page === 'storm' ? 'storm' : 'strong flare'} is known for this time · ${stations}`,
        };
  }
  if (view.page === 'blocks') return { title: `${view.system || 'GPS'} blocks, ${days}`, summary: stations };
  if (view.page === 'station') {
    const row = present.find(({ station }) => station === view.station);
    if (!row) return { title: `${view.station}, ${days}`, summary: 'This station has no data then. Choose another.' };
    const side = (value: unknown, sides: string): string =>
      `${Math.abs(Number(value)).toFixed(2)}° ${sides[Number(Number(value) < 0)]}`;
    const place = row.latitude !== null && `${side(row.latitude, 'NS')}, ${side(row.longitude, 'EW')}`;
    const sampling = `${rounded(row.interval_s, 's')} sampling, ${rounded(row.coverage_percent, '%')} of epochs`;
    return { title: `${view.station}, ${days}`, summary: [row.receiver, place, sampling].filter(Boolean).join(' · ') };
  }
  const held = `${counted(total(holdings.calendar.rows, 'stations'), 'station-day')} on ${counted(holdings.days.length, 'day')}`;
  return { title: `Overview, ${days}`, summary: `${stations} · The lake holds ${held}` };
}
