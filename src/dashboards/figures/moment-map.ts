/** Stations or pierce points at one moment, with the Sun. */
import type { RowFrom } from '../../analytics/catalogue.js';
import {
  charted,
  counted,
  describeBin,
  describeCount,
  describeFilters,
  largest,
  nothingPasses,
  rounded,
  total,
  type Numbers,
} from '../captions.js';
import { rampOf } from '../charts/frame.js';
import { worldMap, type Spot } from '../charts/world-map.js';
import type { Control, Figure } from '../figure.js';
import { askEvent, askStations, isChosen, type StatusRow } from '../lake.js';
import { askSeries, LARGE_NETWORK, nearPeak } from '../questions.js';
import { groupRows, type Timed } from '../series.js';
import { dateAndClockOf, describeSpan, HOUR_MS, minuteOf, overlaps, shownSpan, timeMs } from '../span.js';
import { BANDS, RAMPS } from '../theme.js';

const ROTI = { sample: 'sample', quantity: 'ROTI', unit: 'TECU/min', ramp: RAMPS.roti, leastTop: 0.5 };
const SLIPS = { sample: 'observation', quantity: 'Slip density', unit: '%', ramp: RAMPS.slips, leastTop: 1 };
const LAYERS = {
  slips: { label: 'Slips at stations', ...SLIPS },
  roti: { label: 'ROTI at stations', ...ROTI },
  pierce: { label: 'ROTI at pierce points', ...ROTI },
};

/** What a spot shows. Only a pierce point has a place of its own. */
interface Reading extends Timed<'value' | 'count'>, Partial<Numbers<'latitude' | 'longitude'>> {
  station: string | null;
  satellite: string | null;
}

function readingOf(row: RowFrom<'slips' | 'roti'>): Reading {
  if ('slips' in row) return { ...row, value: row.density_percent, count: row.observations };
  return {
    ...row,
    value: row.roti,
    count: row.samples,
    latitude: row.pierce_latitude,
    longitude: row.pierce_longitude,
  };
}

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
    const flags = {
      by: name === 'pierce' ? 'time,station,satellite' : 'time,station',
      ...(isFlare
        ? { bin: '5m', ...nearPeak(event, HOUR_MS) }
        : { bin: stations.length > LARGE_NETWORK ? '1h' : '15m' }),
    };
    const data = await (name === 'slips'
      ? askSeries(view, ask, 'slips', { ...flags, band: BANDS.join(), count: view.count })
      : askSeries(view, ask, 'roti', flags));
    const rows = data.rows.map(readingOf).filter(({ value, latitude }) => value !== null && latitude !== null);
    if (rows.length === 0 || stations.length === 0)
      return { ...nothingPasses('values at stations with a position', view, data), controls: [choice] };

    const moments = [...groupRows(rows, 'time')]
      .map(([time, some]) => ({ ms: timeMs(time), some }))
      .sort((a, b) => a.ms - b.ms);
    const wantedMs = view.at ? timeMs(view.at) : isFlare ? event.peakMs - data.binMs / 2 : undefined;
    const rank = ({ ms, some }: (typeof moments)[number]): number =>
      wantedMs === undefined ? -total(some, 'value') / some.length : Math.abs(ms - wantedMs);
    const { ms, some } = moments.reduce((best, each) => (rank(each) < rank(best) ? each : best));
    const spotOf = (place: StatusRow, row: Reading | undefined, label: string): Spot => ({
      latitude: Number(row?.latitude ?? place.latitude),
      longitude: Number(row?.longitude ?? place.longitude),
      label,
      value: row?.value ?? null,
      tip: {
        Name: label,
        [layer.quantity]: row ? `${rounded(row.value, layer.unit)} (n = ${row.count})` : 'no data',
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
    const scale = { ...layer.ramp, type: 'sqrt', domain: [0, Math.max(layer.leastTop, largest(rows, 'value'))] };
    const moment = { fromMs: ms, toMs: ms + data.binMs };
    const spec = worldMap(spots, canvas, {
      fill: rampOf('value', `${layer.quantity} (${layer.unit})`, scale, canvas),
      sunAtMs: ms + data.binMs / 2,
      around:
        name === 'pierce' ? { latitudeDeg: Number(first.latitude), longitudeDeg: Number(first.longitude) } : undefined,
      title: `${describeSpan(moment)} GPS time`,
      simulated: data.simulated,
    });
    const caption = [
      name === 'slips'
        ? `Slip density (${describeCount(view)}) on L1, L2 and L5 together,`
        : `Mean ROTI${name === 'pierce' ? ' at a height of 350 km' : ''},`,
      `over ${describeBin(data.binMs)}${wantedMs === undefined ? ', at the moment when the stations’ mean is highest' : ''}.`,
      'The star is the subsolar point, the dashed circle a solar zenith of 60°, and night is shaded.',
      name === 'pierce'
        ? 'The hollow dot is the station.'
        : spots.some(({ value }) => value === null) && 'Hollow stations have no data then.',
      describeFilters(view, moment),
      `n = ${counted(total(some, 'count'), layer.sample)} from ${counted(byStation.size, 'station')}.`,
    ];
    const options = moments.map((each) => ({ value: minuteOf(each.ms), label: dateAndClockOf(each.ms) }));
    const slider: Control = { key: 'at', label: 'Time', kind: 'slider', value: minuteOf(ms), options };
    return { ...charted(spec, caption, data), controls: [choice, slider] };
  },
};
