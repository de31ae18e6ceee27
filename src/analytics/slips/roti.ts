/** The rate-of-TEC index and the density of TEC slips. docs/jumps.md gives the definitions. */
import { z } from 'zod';
import { listSome } from '../../base/collections.js';
import { toGeodetic } from '../../gnss/geodesy.js';
import { piercePoint } from '../../gnss/pierce.js';
import { defineAnalysis } from '../engine/analysis.js';
import {
  computeDensity,
  controlColumns,
  DENSITY_COLUMNS,
  densityFlags,
  RATIO_COLUMNS,
  type DensitySpec,
} from '../engine/density.js';
import { KEY_COLUMNS } from '../engine/dimensions.js';
import { between, withDefault } from '../engine/parameters.js';
import { column, type Row } from '../engine/results/table.js';
import { byFlag, selectionFlags } from '../engine/selection/flags.js';
import { select, type Selection } from '../engine/selection/selection.js';
import { withEvents } from '../events/annotate.js';
import { MIN_RATES, rateFacts, WINDOW_S } from './tec-rates.js';

const INDEX = {
  roti: column.number('Mean over satellites and 5-minute windows of the standard deviation of the rate', 'TECU/min'),
  median_roti: column.number('Median of those', 'TECU/min'),
  max_roti: column.number('Largest of those', 'TECU/min'),
};

const COUNTS = {
  samples: column.integer('Rates of slant phase TEC between consecutive epochs with no slip between them'),
  tec_slips: column.integer('Those whose size is above --threshold'),
};

const PIERCE = {
  pierce_latitude: column.number("At the row's middle sample, where a row is one station and satellite", 'deg'),
  pierce_longitude: column.number('East positive, from −180 to 180', 'deg'),
};

const COLUMNS = {
  ...KEY_COLUMNS,
  ...PIERCE,
  ...INDEX,
  ...COUNTS,
  ...DENSITY_COLUMNS,
  ...controlColumns(INDEX),
  ...controlColumns(COUNTS),
  ...RATIO_COLUMNS,
};

const INDEX_SQL = {
  roti: { ofFacts: 'list(roti)', ofStations: 'list_avg(flatten(list(#roti)))' },
  median_roti: { ofFacts: 'list(roti)', ofStations: 'list_median(flatten(list(#median_roti)))' },
  max_roti: { ofFacts: 'max(roti)', ofStations: 'max(#max_roti)' },
};

const DIRECTION_SQL = {
  direction: {
    ofFacts: 'list(direction ORDER BY time)',
    ofStations: 'to_json(first(#direction[len(#direction) // 2 + 1]))::VARCHAR',
  },
};

function addPiercePoints(rows: Row[], { scope: { states } }: Selection, shellHeightKm: number): void {
  const places = new Map(states.flatMap((s) => (s.position ? [[s.station, toGeodetic(s.position.ecefM)]] : [])));
  for (const row of rows) {
    const place = places.get((row.station as string | undefined) ?? states[0].station);
    const [azimuthDeg, elevationDeg] = JSON.parse(row.direction as string) as (number | null)[];
    if (!place || azimuthDeg === null || elevationDeg === null) continue;
    const { latitudeDeg, longitudeDeg } = piercePoint(place, azimuthDeg, elevationDeg, shellHeightKm);
    [row.pierce_latitude, row.pierce_longitude] = [latitudeDeg, longitudeDeg];
  }
}

function noteLimits({ session, scope, thinToS = 0, parameters }: Selection): void {
  const slow = scope.states.filter(({ intervalS }) => Math.max(intervalS ?? 0, thinToS) * MIN_RATES > WINDOW_S);
  if (slow.length > 0) {
    const names = listSome([...new Set(slow.map(({ station }) => station))]);
    session.note(
      'sampling',
      `ROTI needs ${MIN_RATES} rates in 5 minutes, which this sampling does not give at ${names}.`,
    );
  }
  if (parameters.band.length + parameters.signal.length > 0) {
    session.note(
      'definition',
      'A satellite has one TEC rate; --band and --signal match the second signal of its pair, such as 2W.',
    );
  }
}

export const roti = withEvents(
  defineAnalysis({
    name: 'roti',
    isCostly: true,
    summary: 'Ionospheric irregularities: the rate-of-TEC index and the density of TEC slips',
    parameters: z.strictObject({
      ...selectionFlags,
      by: byFlag('station'),
      threshold: withDefault(between(0, 10_000, 'TECU/min'), '1', 'a faster change of TEC is a TEC slip'),
      shellHeight: withDefault(between(50, 2000, 'km'), '350', 'height of the pierce points'),
      ...densityFlags,
    }),
    columns: COLUMNS,
    async compute(session, parameters) {
      const { by, station, satellite, threshold, shellHeight } = parameters;
      const selection = await select(session, parameters);
      noteLimits(selection);
      const oneStation = station.length === 1 || new Set(selection.scope.states.map((s) => s.station)).size === 1;
      const aimed = (by.includes('station') || oneStation) && (by.includes('satellite') || satellite.length === 1);
      const spec: DensitySpec = {
        facts: rateFacts(selection, by, threshold, aimed),
        counts: Object.keys(COUNTS),
        numerator: 'tec_slips',
        denominator: 'samples',
        extras: { ...INDEX_SQL, ...(aimed && DIRECTION_SQL) },
        subject: 'dual-frequency TEC rates',
      };
      const { names, rows } = await computeDensity(selection, spec, parameters);
      if (aimed) addPiercePoints(rows as Row[], selection, shellHeight);
      const given = (name: string): boolean =>
        !(name in KEY_COLUMNS) && (name in PIERCE ? aimed : names.includes(name));
      return { names: [...by, ...Object.keys(COLUMNS).filter(given)], rows };
    },
  }),
);
