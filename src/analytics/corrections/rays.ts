/** The TEC on the rays that a question names: given, measured, from a station's gradients, or from a global map. */
import { groupBy, listSome } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { toGeodetic, type Geodetic } from '../../gnss/geodesy.js';
import { mappingFactor, piercePoint } from '../../gnss/pierce.js';
import { RECIPES } from '../../gnss/tec/recipes.js';
import { dayOf, formatDay, formatTime, gpsToUtcS, SECONDS_PER_DAY } from '../../gnss/time.js';
import { resolveScope, toGpsS, windowsOf } from '../engine/selection/scope.js';
import { readMaps } from '../tec/maps.js';
import { slantRows, verticalRows } from '../tec/rows.js';
import type { TecParameters } from '../tec/solutions.js';
import { sessionFor, type Context } from './context.js';
import { slantFromGradientsTecu } from './gradients.js';
import { checkRay, isGiven, isMeasuredRay, type RayParameters } from './ray-flags.js';

/** Where and when. A given TEC may have neither. */
export interface Sighting {
  station?: string;
  site?: Geodetic;
  time?: string;
  utcS?: number;
}

export interface Ray extends Sighting {
  satellite?: string;
  azimuth?: number;
  elevation?: number;
  tec_source: string;
  stec: number;
  stec_sigma?: number;
}

const { shellHeightKm, alpha } = RECIPES.default;
/** The height that IONEX maps are given for. */
const MAP_HEIGHT_KM = 450;
const MASK_DEG = 10;
const MAX_TIMES = 100_000;

const obliquity = (elevationDeg = 90): number => mappingFactor(elevationDeg, shellHeightKm, alpha);

export function azimuthOf({ azimuth, elevation = 90 }: Pick<Ray, 'azimuth' | 'elevation'>): number {
  if (azimuth === undefined && elevation < 90)
    throw new UsageError('--elevation needs --azimuth here: the result depends on it.');
  return azimuth ?? 0;
}

/** `--time` becomes the finest step that holds it. */
function asTecParameters(parameters: RayParameters): TecParameters {
  const { time, timeScale } = parameters;
  const usual = { receiver: [], system: [], method: 'default' as const, minElevation: MASK_DEG, clockDrift: false };
  if (time === undefined) return { ...parameters, ...usual };
  const step = isMeasuredRay(parameters) ? 30 : 60;
  const gpsS = Math.floor(toGpsS(time, parameters) / step) * step;
  const from = timeScale === 'utc' ? gpsToUtcS(gpsS) : gpsS;
  return { ...parameters, ...usual, step, from, to: from + step };
}

/** By station and day. */
async function sitesOf(context: Context, parameters: TecParameters): Promise<Map<string, Geodetic>> {
  const session = sessionFor(context, "a station's data is needed unless --tec is given");
  const { states } = await resolveScope(session, parameters, false);
  return new Map(states.flatMap((s) => (s.position ? [[`${s.station} ${s.day}`, toGeodetic(s.position.ecefM)]] : [])));
}

function timesOf(parameters: RayParameters): number[] {
  const { time, day, from, to, step } = parameters;
  if (time !== undefined) return [time];
  if (day.length === 0 && (from ?? to) === undefined) return [];
  const windows = windowsOf(parameters).map(({ fromS, toS }) => ({ fromS, length: Math.ceil((toS - fromS) / step) }));
  if (!(windows.reduce((sum, { length }) => sum + length, 0) <= MAX_TIMES)) {
    throw new UsageError(`--from and --to are both needed here, and at most ${MAX_TIMES} steps apart.`);
  }
  return windows.flatMap(({ fromS, length }) => Array.from({ length }, (_, at) => fromS + at * step));
}

/** The places and times of a question that uses no station's TEC. */
export async function findSightings(context: Context, parameters: RayParameters): Promise<Sighting[]> {
  const { latitude, longitude, timeScale } = parameters;
  const times = timesOf(parameters).map((timeS) => ({
    time: formatTime(timeS),
    utcS: timeScale === 'utc' ? timeS : gpsToUtcS(timeS),
  }));
  let places: Sighting[] = [{}];
  if (latitude !== undefined) places = [{ site: { latitudeDeg: latitude, longitudeDeg: longitude!, heightM: 0 } }];
  if (parameters.station.length > 0) {
    const sites = [...(await sitesOf(context, asTecParameters(parameters)))];
    const latest = new Map(sites.map(([key, site]) => [key.split(' ')[0], site]));
    places = [...latest].map(([station, site]) => ({ station, site }));
    if (places.length === 0)
      context.note('no-position', '--station: no position is known in this range; give --latitude and --longitude.');
  }
  return times.length === 0 ? places : places.flatMap((place) => times.map((when) => ({ ...place, ...when })));
}

async function givenRays(context: Context, parameters: RayParameters): Promise<Ray[]> {
  const { tec, vtec, azimuth, elevation } = parameters;
  if (tec !== undefined && (elevation ?? 90) < 90)
    context.note('definition', '--tec is taken along the ray; --vtec would be mapped to --elevation.');
  const own = { tec_source: tec === undefined ? 'given vertical' : 'given', stec: tec ?? vtec! * obliquity(elevation) };
  return (await findSightings(context, parameters)).map((sighting) => ({ ...sighting, azimuth, elevation, ...own }));
}

async function mapRays(context: Context, parameters: RayParameters): Promise<Ray[]> {
  const { lake } = sessionFor(context, 'a global map is needed unless --tec is given');
  const { elevation = 90 } = parameters;
  const azimuth = azimuthOf(parameters);
  const sightings = await findSightings(context, parameters);
  if (sightings[0]?.utcS === undefined) throw new UsageError('--time or --day is needed to read a global map.');
  const [rays, bare] = [[] as Ray[], [] as string[]];
  // GPS midnight is just before UTC's, and a day's maps reach that far back.
  for (const [day, own] of groupBy(sightings, ({ utcS }) => dayOf(utcS! + 60))) {
    const [maps, before] = [await readMaps(lake, day), own[0].utcS! < day * SECONDS_PER_DAY + 60];
    const earlier = before ? await readMaps(lake, day - 1) : undefined;
    for (const sighting of own) {
      const pierce = piercePoint(sighting.site!, azimuth, elevation, MAP_HEIGHT_KM);
      const map = [maps, earlier].find((each) => each && each.at(pierce, sighting.utcS!) >= 0);
      if (!map) bare.push(formatDay(day));
      else {
        const stec = map.at(pierce, sighting.utcS!) * obliquity(elevation);
        rays.push({ ...sighting, azimuth, elevation, tec_source: `map ${map.axes.agency}`, stec });
      }
    }
  }
  if (bare.length > 0) {
    context.note(
      'no-map',
      `No global map covers ${bare.length} of the times, on ${listSome([...new Set(bare)])}; ingest an IONEX file, or give --tec.`,
    );
  }
  return rays;
}

async function stationRays(context: Context, parameters: RayParameters): Promise<Ray[]> {
  const asked = asTecParameters(parameters);
  const sites = await sitesOf(context, asked);
  const sight = ({ station, gpsS }: { station: string; gpsS: number }): Sighting & { site: Geodetic } => ({
    site: sites.get(`${station} ${dayOf(gpsS)}`)!,
    utcS: gpsToUtcS(gpsS),
  });
  if (isMeasuredRay(parameters)) {
    const rows = await slantRows(context.session!, asked);
    return rows.map((row) => ({ ...row, ...sight(row), tec_source: 'measured ray' }) as Ray);
  }
  const { elevation = 90 } = parameters;
  const azimuth = azimuthOf(parameters);
  if (elevation < MASK_DEG)
    context.note('limit', `The gradients rest on rays above ${MASK_DEG}°, so this direction is extrapolated.`);
  return (await verticalRows(context.session!, asked)).map((row) => ({
    ...{ station: row.station, time: row.time, ...sight(row), azimuth, elevation },
    tec_source: elevation < 90 ? 'station gradients' : 'station vertical',
    stec: slantFromGradientsTecu(row, sight(row).site, azimuth, elevation),
    stec_sigma: row.vtec_sigma * obliquity(elevation),
  }));
}

export async function findRays(context: Context, parameters: RayParameters): Promise<Ray[]> {
  checkRay(parameters);
  if (isGiven(parameters)) return givenRays(context, parameters);
  if (parameters.latitude !== undefined) return mapRays(context, parameters);
  if (parameters.station.length === 0) {
    throw new UsageError(
      'Say where TEC comes from: --tec, --vtec, --station, or --latitude and --longitude for a global map.',
    );
  }
  const rays = await stationRays(context, parameters);
  if (rays.length === 0) {
    context.note(
      'no-tec',
      `No TEC was measured then${isMeasuredRay(parameters) ? ' on these rays' : ''}; \`slipscope tec\` lists what there is.`,
    );
  }
  return rays;
}

/** The values of `WHERE_COLUMNS`. */
export function whereOf({ station, time, site }: Sighting): object {
  return { station, time, latitude: site?.latitudeDeg, longitude: site?.longitudeDeg };
}
