/** Stations or pierce points at one moment, with the Sun. */
import type { Row } from '../../analytics/engine/results/table.js';
import {
  counted,
  describeBin,
  describeCount,
  describeFilters,
  largest,
  notesOf,
  nothingPasses,
  rounded,
  sentences,
  total,
} from '../captions.js';
import { rampLegend } from '../charts/frame.js';
import { worldMap, type Spot } from '../charts/world-map.js';
import type { Control, Figure } from '../figure.js';
import { askEvent, askStations, isChosen } from '../lake.js';
import { askSeries, nearPeak } from '../questions.js';
import { groupRows } from '../series.js';
import { dateAndClockOf, describeSpan, HOUR_MS, minuteOf, overlaps, shownSpan, timeMs } from '../span.js';
import { BANDS, RAMPS } from '../theme.js';

const ROTI = {
  analysis: 'roti',
  column: 'roti',
  sample: 'samples',
  quantity: 'ROTI',
  unit: 'TECU/min',
  ramp: RAMPS.roti,
  leastTop: 0.5,
};
const LAYERS = {
  slips: {
    label: 'Slips at stations',
    analysis: 'slips',
    column: 'density_percent',
    sample: 'observations',
    quantity: 'Slip density',
    unit: '%',
    ramp: RAMPS.slips,
    leastTop: 1,
  },
  roti: { label: 'ROTI at stations', ...ROTI },
  pierce: { label: 'ROTI at pierce points', ...ROTI },
};
const LARGE_NETWORK = 50;

export const momentMap: Figure = {
  name: 'map',
  title: 'Where it happened',
  half: true,
  async load(given, ask, canvas) {
    // The night side is the comparison, so the map shows every station.
    const view = { ...given, 'max-solar-zenith': 'any' };
    const [present, event] = await Promise.all([askStations(view, ask), askEvent(view, ask)]);
    const stations = present.filter((row) => row.latitude !== null && isChosen(view, row.station));
    const offered = (Object.keys(LAYERS) as (keyof typeof LAYERS)[]).filter(
      (name) => name !== 'pierce' || stations.length === 1,
    );
    const name = offered.find((each) => each === view.layer) ?? 'slips';
    const layer = LAYERS[name];
    const choice: Control = {
      key: 'layer',
      label: 'Show',
      kind: 'select',
      value: name,
      options: offered.map((value) => ({ value, label: LAYERS[value].label })),
    };

    const { fromMs, toMs } = shownSpan(view);
    const isFlare = event && event.kind !== 'storm' && overlaps({ fromMs, toMs }, event);
    const data = await askSeries(view, ask, layer.analysis, {
      by: name === 'pierce' ? 'time,station,satellite' : 'time,station',
      ...(name === 'slips' && { band: BANDS.join(), count: view.count }),
      ...(isFlare
        ? { bin: '5m', ...nearPeak(event, HOUR_MS) }
        : { bin: stations.length > LARGE_NETWORK ? '1h' : '15m' }),
    });
    const rows = data.rows.filter((row) => row[layer.column] !== null && row.pierce_latitude !== null);
    if (rows.length === 0 || stations.length === 0)
      return { ...nothingPasses('values at stations with a position', view, data), controls: [choice] };

    const moments = [...groupRows(rows, 'time')]
      .map(([time, some]) => ({ ms: timeMs(time), some }))
      .sort((a, b) => a.ms - b.ms);
    const wantedMs = view.at ? timeMs(view.at) : isFlare ? event.peakMs - data.binMs / 2 : undefined;
    const rank = ({ ms, some }: (typeof moments)[number]): number =>
      wantedMs === undefined ? -total(some, layer.column) / some.length : Math.abs(ms - wantedMs);
    const { ms, some } = moments.reduce((best, each) => (rank(each) < rank(best) ? each : best));
    const spotOf = (place: Row, row: Row | undefined, label: string): Spot => ({
      latitude: Number(row?.pierce_latitude ?? place.latitude),
      longitude: Number(row?.pierce_longitude ?? place.longitude),
      label,
      value: row ? Number(row[layer.column]) : null,
      tip: {
        Name: label,
        [layer.quantity]: row ? `${rounded(row[layer.column], layer.unit)} (n = ${row[layer.sample]})` : 'no data',
      },
    });
    const byStation = groupRows(some, 'station');
    const [first] = stations;
    const spots =
      name === 'pierce'
        ? [
            spotOf(first, undefined, String(first.station)),
            ...some.map((row) => spotOf(first, row, String(row.satellite))),
          ]
        : stations.map((place) => spotOf(place, byStation.get(String(place.station))?.[0], String(place.station)));
    const scale = { ...layer.ramp, type: 'sqrt', domain: [0, Math.max(layer.leastTop, largest(rows, layer.column))] };
    const moment = { fromMs: ms, toMs: ms + data.binMs };
    const spec = worldMap(spots, canvas, {
      fill: {
        field: 'value',
        type: 'quantitative',
        scale,
        legend: rampLegend(`${layer.quantity} (${layer.unit})`, canvas),
      },
      sunAtMs: ms + data.binMs / 2,
      around:
        name === 'pierce' ? { latitudeDeg: Number(first.latitude), longitudeDeg: Number(first.longitude) } : undefined,
      title: `${describeSpan(moment)} GPS time`,
      simulated: data.simulated,
    });
    const caption = sentences(
      name === 'slips'
        ? `Slip density (${describeCount(view)}) on L1, L2 and L5 together,`
        : `Mean ROTI${name === 'pierce' ? ' at a height of 350 km' : ''},`,
      `over ${describeBin(data.binMs)}${wantedMs === undefined ? ', at the moment when the stations’ mean is highest' : ''}.`,
      'The star is the subsolar point, the dashed circle a solar zenith of 60°, and night is shaded.',
      name === 'pierce'
        ? 'The hollow dot is the station.'
        : spots.some(({ value }) => value === null) && 'Hollow stations have no data then.',
      describeFilters(view, moment),
      `n = ${counted(total(some, layer.sample), layer.sample.slice(0, -1))} from ${counted(byStation.size, 'station')}.`,
    );
    const options = moments.map((each) => ({ value: minuteOf(each.ms), label: dateAndClockOf(each.ms) }));
    const slider: Control = { key: 'at', label: 'Time', kind: 'slider', value: minuteOf(ms), options };
    return { spec, caption, notes: notesOf(data), data, controls: [choice, slider] };
  },
};
