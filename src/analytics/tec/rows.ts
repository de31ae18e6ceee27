/** Vertical and slant TEC of a scope, as rows. Other analyses start from these two functions. */
import { groupBy } from '../../base/collections.js';
import { toGeodetic } from '../../gnss/geodesy.js';
import { HOUR_S } from '../../gnss/tec/recipes.js';
import { dayOf, formatTime, gpsToUtcS, SECONDS_PER_DAY } from '../../gnss/time.js';
import { literal } from '../../lake/database.js';
import type { StationDayState } from '../../lake/state.js';
import { column, minor, type RowOf } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';
import { readMaps } from './maps.js';
import { checkStep, findSolutions, FINEST_STEP_S, inRangeSql, type TecParameters } from './solutions.js';
import { DERIVATIVE_COLUMNS } from './tables.js';

export const VERTICAL_COLUMNS = {
  vtec: column.number('Vertical TEC over the station, plasmasphere included', 'TECU'),
  vtec_sigma: column.number('Its standard uncertainty, mostly common to the whole day', 'TECU'),
  ...DERIVATIVE_COLUMNS,
  satellites: column.integer('Satellites with a sample within 5 minutes'),
};

export const SLANT_COLUMNS = {
  stec: column.number('Calibrated TEC along the ray', 'TECU'),
  stec_sigma: column.number("The standard uncertainty of its arc's level", 'TECU'),
  azimuth: column.number('Clockwise from north', 'deg'),
  elevation: column.number('Above the horizon', 'deg'),
  pierce_latitude: column.number("Where the ray crosses the method's shell", 'deg'),
  pierce_longitude: column.number('East positive, from −180 to 180', 'deg'),
  arc: minor(column.integer('Numbers the runs of unbroken phase within a station-day')),
};

/** `time` is on the scale asked for, and `gpsS` is the same instant. */
interface Stamp {
  station: string;
  time: string;
  gpsS: number;
}

type Numbers<Specs extends object> = Record<keyof Specs, number>;
export type VerticalRow = Stamp & Numbers<typeof VERTICAL_COLUMNS> & { map_vtec?: number; map_agency?: string };
export type SlantRow = Stamp & RowOf<typeof SLANT_COLUMNS> & { satellite: string; signals: string };

const FINEST_SLANT_STEP_S = 30;

const numbersSql = (columns: object): string =>
  Object.keys(columns)
    .map((name) => `${name}::DOUBLE AS ${name}`)
    .join(', ');

function stamp<Row extends Stamp>(rows: Row[], { timeScale }: TecParameters): Row[] {
  const texts = new Map<number, string>();
  for (const row of rows) {
    if (!texts.has(row.gpsS)) texts.set(row.gpsS, formatTime(timeScale === 'utc' ? gpsToUtcS(row.gpsS) : row.gpsS));
    row.time = texts.get(row.gpsS)!;
  }
  return rows;
}

async function addMapValues(session: Session, rows: VerticalRow[], states: StationDayState[]): Promise<void> {
  const places = new Map(states.flatMap((s) => (s.position ? [[s.station, toGeodetic(s.position.ecefM)]] : [])));
  for (const [day, own] of groupBy(rows, ({ gpsS }) => dayOf(gpsS))) {
    const maps = await readMaps(session.lake, day);
    for (const row of own) {
      const tecu = maps?.at(places.get(row.station)!, gpsToUtcS(row.gpsS)) ?? NaN;
      if (Number.isNaN(tecu)) continue;
      row.map_vtec = Math.round(tecu * 1000) / 1000;
      row.map_agency = maps!.axes.agency;
    }
  }
}

/** By station and time. Steps count from GPS midnight. With `map`, rows that a global map covers carry its value. */
export async function verticalRows(
  session: Session,
  parameters: TecParameters & { map?: boolean },
): Promise<VerticalRow[]> {
  checkStep(parameters.step, FINEST_STEP_S);
  const solutions = await findSolutions(session, parameters);
  if (!solutions) return [];
  const rows = await session.rows<VerticalRow>(`
    SELECT station, epoch(time) AS "gpsS", ${numbersSql(VERTICAL_COLUMNS)} FROM ${solutions.stored.table('tec')}
    WHERE ${inRangeSql(solutions, parameters)} AND epoch(time) % ${SECONDS_PER_DAY} % ${parameters.step} = 0
    ORDER BY station, time`);
  if (parameters.map) await addMapValues(session, rows, solutions.states);
  return stamp(rows, parameters);
}

/** By station, satellite and time: the samples themselves, each in the first 30 s of a step. */
export async function slantRows(
  session: Session,
  parameters: TecParameters & { satellite?: string[] },
): Promise<SlantRow[]> {
  const { step, satellite = [] } = parameters;
  checkStep(step, FINEST_SLANT_STEP_S);
  // The biases are those of the hourly solution, whatever the step.
  const solutions = await findSolutions(session, { ...parameters, step: HOUR_S });
  if (!solutions) return [];
  const chosen = satellite.length > 0 ? `satellite IN (${satellite.map(literal).join(', ')})` : 'true';
  const rows = await session.rows<SlantRow>(`
    SELECT station, satellite, signals, epoch(time) AS "gpsS", ${numbersSql(SLANT_COLUMNS)} FROM ${await solutions.slant()}
    WHERE ${inRangeSql(solutions, parameters)} AND ${chosen} AND epoch(time) % ${SECONDS_PER_DAY} % ${step} < ${FINEST_SLANT_STEP_S}
    ORDER BY station, satellite, time`);
  return stamp(rows, parameters);
}
