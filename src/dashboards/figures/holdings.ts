/** What the lake holds: its stations, its days and the events on them. */
import { charted, counted, nothing, rounded, sentences, total } from '../captions.js';
import { rampOf, specOf, TOOLTIP } from '../charts/frame.js';
import { worldMap, type Spot } from '../charts/world-map.js';
import type { Figure } from '../figure.js';
import { askEvents, askHoldings, isChosen, nameOf, pageOf, stationsOf, type DashboardEvent } from '../lake.js';
import { groupRows } from '../series.js';
import { daysOf, describeSpan, wholeSpan } from '../span.js';
import { inks, RAMPS } from '../theme.js';

export const stationMap: Figure = {
  name: 'stations',
  title: 'Stations',
  half: true,
  async load(view, ask, canvas) {
    const holdings = await askHoldings(ask, daysOf(view));
    const present = groupRows(stationsOf(holdings, view), 'station');
    const rows = [...groupRows(holdings.stored, 'station')].map(
      ([station, all]) => present.get(station)?.[0] ?? all.at(-1)!,
    );
    const placed = rows.filter(({ latitude }) => latitude !== null);
    if (rows.length === 0) return nothing('The lake has no observations then. Choose another day.');
    if (placed.length === 0) return nothing('No station has a position. Ingest orbits, from which one can be solved.');
    const spots = placed.map((row): Spot => {
      const station = String(row.station);
      return {
        ...{ latitude: Number(row.latitude), longitude: Number(row.longitude) },
        ...(present.has(station) ? { label: station, value: 1 } : { value: null }),
        tip: {
          Station: station,
          Receiver: String(row.receiver ?? 'unnamed'),
          Day: String(row.day),
          Coverage: rounded(row.coverage_percent, '%'),
          Sampling: rounded(row.interval_s, 's'),
        },
        link: { page: 'station', station, day: row.day },
      };
    });
    const caption = [
      `n = ${counted(present.size, 'station')} with data on ${describeSpan(wholeSpan(view))}.`,
      rows.length > present.size && `The other ${rows.length - present.size} in the lake are hollow.`,
      placed.length < rows.length && `${rows.length - placed.length} without a position cannot be shown.`,
    ];
    const data = { ...holdings.status, rows };
    const spec = worldMap(spots, canvas, { simulated: data.simulated });
    return { ...charted(spec, caption, data), hint: 'Click a station for its page.' };
  },
};

export const coverage: Figure = {
  name: 'coverage',
  title: 'Coverage',
  async load(view, ask, canvas) {
    const { status, stored, calendar, days, stationsOn } = await askHoldings(ask, daysOf(view));
    const described = groupRows(
      stored.filter(({ station }) => isChosen(view, station)),
      'day',
    );
    const values = days.flatMap((day) => {
      const [stations, rows] = [
        stationsOn(day).filter((station) => isChosen(view, station)).length,
        described.get(day),
      ];
      const epochs = rows && { 'Epochs recorded': rounded(total(rows, 'coverage_percent') / rows.length, '%') };
      const cell = {
        month: day.slice(0, 7),
        date: Number(day.slice(8)),
        stations,
        isShown: daysOf(view).includes(day),
      };
      return stations > 0 ? { ...cell, tip: { Day: day, Stations: stations, ...epochs }, link: { day } } : [];
    });
    if (values.length === 0) return nothing(`The lake has nothing from ${view.station}. Choose another station.`);
    const most = Math.max(2, ...values.map(({ stations }) => stations));
    const months = [...new Set(values.map(({ month }) => month))];
    const dates = Array.from({ length: 31 }, (_, at) => at + 1);
    const width = canvas.widthPx - 76;
    const isRoomy = width > 700;
    const plain = { ticks: false, domain: false, labelPadding: 5, labelAngle: 0, grid: true, tickBand: 'extent' };
    const encoding = {
      x: {
        field: 'date',
        type: 'ordinal',
        title: 'Day of the month',
        scale: { domain: dates },
        axis: { ...plain, labelExpr: isRoomy ? 'datum.label' : `datum.value % 5 ? '' : datum.label` },
      },
      y: { field: 'month', type: 'ordinal', title: null, scale: { domain: months }, axis: plain },
      ...TOOLTIP,
    };
    const fill = rampOf('stations', 'Stations', { ...RAMPS.coverage, domain: [0, most] }, canvas, { tickMinStep: 1 });
    const layer = [
      { mark: { type: 'rect', cursor: 'pointer' }, encoding: { fill } },
      {
        transform: [{ filter: 'datum.isShown' }],
        mark: { type: 'rect', filled: false, stroke: inks(canvas.dark).ink, strokeWidth: 2 },
      },
      isRoomy && {
        mark: { type: 'text', cursor: 'pointer', color: { expr: `datum.stations > ${most / 2} ? '#fff' : '#111'` } },
        encoding: { text: { field: 'stations' } },
      },
    ].filter(Boolean);
    const spec = specOf(
      { data: { values }, width, height: months.length * (months.length > 24 ? 14 : 22), encoding, layer },
      canvas,
      status.simulated,
    );
    const refused = status.rows.length - stored.length;
    const caption = sentences(
      `Days with observations${view.station && ` from ${view.station}`}; months with none are left out.`,
      `n = ${counted(total(values, 'stations'), 'station-day')} on ${counted(values.length, 'day')}.`,
    );
    const notes = refused > 0 ? [`${counted(refused, 'file')} could not be read; \`slipscope status\` says why.`] : [];
    return { spec, caption, hint: 'Click a day to open it.', notes, data: calendar };
  },
};

export function sizeOf({ kind, row }: DashboardEvent): string {
  if (row.peak_value === null) return '';
  if (kind === 'flare') {
    const [digits, power] = Number(row.peak_value).toExponential(1).split('e-');
    return `${digits} × 10⁻${'⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(power)]} ${row.unit}`;
  }
  return row.unit === 'nT' || row.unit === 'sfu' ? rounded(row.peak_value, row.unit) : `Kp ${rounded(row.peak_value)}`;
}

export const eventList: Figure = {
  name: 'events',
  title: 'Events',
  half: true,
  async load(_, ask) {
    const { result, events } = await askEvents(ask);
    const listed = events.filter(({ kind, strength }) => strength >= 1 || kind !== 'flare');
    if (listed.length === 0) {
      return nothing(
        'No known storm, radio burst or flare from M1 falls on the lake’s days. Add indices, flare lists or a CSV of your own with `slipscope ingest`.',
        result,
      );
    }
    const rows = listed.map((event) => ({
      cells: [nameOf(event), String(event.row.peak_utc).slice(0, 16).replace('T', ' '), sizeOf(event)],
      link: { page: pageOf(event), event: event.id },
    }));
    const weak = events.length - listed.length;
    const caption = [
      `n = ${counted(listed.length, 'event')} on the lake’s days, the strongest first.`,
      weak > 0 && `The download also has ${counted(weak, 'flare')} under M1.`,
    ];
    return { ...charted(undefined, caption, result), table: { headings: ['Event', 'Peak (UTC)', 'Size'], rows } };
  },
};
