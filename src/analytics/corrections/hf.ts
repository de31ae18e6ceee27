/** foF2, hmF2 and the MUF of a path, from NeQuick G adapted to TEC. */
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { UsageError } from '../../base/errors.js';
import { toEcefM, type Geodetic } from '../../gnss/geodesy.js';
import { fieldNt, type Gauss } from '../../gnss/geomagnetic/field.js';
import { adapt } from '../../gnss/nequick/adapt.js';
import { HIGHEST_LEVEL_SFU, NeQuick, QUIET_LEVEL_SFU, type Moment } from '../../gnss/nequick/model.js';
import { dayOf, SECONDS_PER_DAY } from '../../gnss/time.js';
import { readNeQuickData } from '../../lake/products/models.js';
import { between, flag, optional, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import type { Session } from '../engine/session.js';
import { spanOfDays } from '../events/space-event.js';
import { readIndex } from '../events/stored-series.js';
import { answerOf, defineCorrection, sessionFor, type Context } from './context.js';
import { findField } from './field.js';
import { hopMufMhz, pathBetween, pathMuf, placeAlong, type Layer, type Path } from './muf.js';
import { checkRay, isGiven, isMeasuredRay, RAY_COLUMNS, rayFlags, WHERE_COLUMNS } from './ray-flags.js';
import { azimuthOf, findRays, findSightings, whereOf, type Ray, type Sighting } from './rays.js';

const flags = {
  ...rayFlags,
  toLatitude: optional(between(-90, 90, 'degrees'), 'the far end of the path'),
  toLongitude: optional(between(-180, 360, 'degrees'), 'of that end, east positive'),
  distance: optional(between(0, 20_000, 'km'), 'or the length of the path (default: 3000)'),
  bearing: optional(between(-180, 360, 'degrees'), 'and its direction; without one, a single hop reflected overhead'),
  f107: optional(between(0, HIGHEST_LEVEL_SFU, 'sfu'), "the level of the unadapted model (default: the lake's F10.7)"),
  unadapted: flag('use no TEC: the model at that level alone'),
};
type Parameters = Parsed<typeof flags>;

const COLUMNS = {
  ...WHERE_COLUMNS,
  tec_source: RAY_COLUMNS.tec_source,
  rays: minor(column.integer('Measured rays that the level is fitted to')),
  stec: minor(column.number('The TEC that it is fitted to, if on one ray', 'TECU')),
  level_sfu: column.number('The effective ionisation level, Az', 'sfu'),
  fof2_mhz: column.number('Critical frequency of the F2 layer over the observer', 'MHz'),
  hmf2_km: column.number('Height of its peak', 'km'),
  m3000f2: minor(column.number('Its propagation factor for 3000 km')),
  distance_km: column.number('Length of the path', 'km'),
  hops: column.integer('The fewest that span it; the MUF steps when this does'),
  muf_mhz: column.number('Basic MUF of the path by the F2 layer', 'MHz'),
  control_latitude: minor(column.number('The reflection point that sets the MUF', 'deg')),
  control_longitude: minor(column.number('East positive', 'deg')),
  control_fof2_mhz: minor(column.number('foF2 there', 'MHz')),
  f107_sfu: minor(column.number('The level of the unadapted model', 'sfu')),
  unadapted_fof2_mhz: minor(column.number('foF2 over the observer at that level', 'MHz')),
  unadapted_muf_mhz: minor(column.number('The MUF at that level', 'MHz')),
  field_model: minor(column.text('Gives the gyrofrequency in the MUF')),
  limits: { ...column.text("What weakens this row, beyond the method's own limits"), detail: true },
};

const LIMITS =
  'Limits: foF2 and the MUF are modelled, not sounded. TEC includes the plasmasphere, which tends to raise them at night; ' +
  'it knows nothing of the D, E and sporadic E layers or of absorption, and says little about a reflection point far from the station.';
/** Sunspot number 150, past which the real foF2 stops rising in step. */
const SATURATED_LEVEL_SFU = 193;
const NEAR_KM = 1000;
const AURORAL_LATITUDE_DEG = 60;
const GYRO_MHZ_PER_NT = 2.799e-5;

function checkPath(parameters: Parameters): void {
  const { toLatitude, toLongitude, distance, bearing, unadapted, elevation } = parameters;
  if ((toLatitude === undefined) !== (toLongitude === undefined))
    throw new UsageError('--to-latitude and --to-longitude go together.');
  if (toLatitude !== undefined && (distance ?? bearing) !== undefined) {
    throw new UsageError('--to-latitude and --to-longitude fix the path: leave out --distance and --bearing.');
  }
  if (bearing === undefined && distance! > 4000)
    throw new UsageError('--distance over 4000 km takes several hops, and needs --bearing.');
  if (unadapted && (isGiven(parameters) || isMeasuredRay(parameters) || elevation !== undefined)) {
    throw new UsageError('--unadapted uses no TEC: leave out the flags for a ray.');
  }
}

function pathOf(
  site: Geodetic,
  { toLatitude, toLongitude, distance = 3000, bearing }: Parameters,
): Path | { distanceKm: number } {
  if (toLatitude !== undefined) return pathBetween(site, { latitudeDeg: toLatitude, longitudeDeg: toLongitude! });
  return bearing === undefined ? { distanceKm: distance } : { from: site, bearingDeg: bearing, distanceKm: distance };
}

function predict(model: NeQuick, gauss: Gauss, site: Geodetic, parameters: Parameters): Record<string, number> {
  const path = pathOf(site, parameters);
  const placeAt = (alongKm: number): Geodetic => ({
    ...('from' in path ? placeAlong(path, alongKm) : site),
    heightM: 300_000,
  });
  const layerAt = (alongKm: number): Layer => ({
    ...model.profileAt(placeAt(alongKm)).peaks,
    gyroMhz: GYRO_MHZ_PER_NT * Math.hypot(...fieldNt(gauss, toEcefM(placeAt(alongKm)))),
  });
  const { mufMhz, hops, controlKm } =
    'from' in path
      ? pathMuf(path.distanceKm, layerAt)
      : { mufMhz: hopMufMhz(layerAt(0), path.distanceKm), hops: 1, controlKm: 0 };
  const [{ peaks, hmF2Km }, control] = [model.profileAt(site), layerAt(controlKm)];
  return {
    ...{ level_sfu: model.levelSfu, fof2_mhz: peaks.foF2Mhz, hmf2_km: hmF2Km, m3000f2: peaks.m3000 },
    ...{ distance_km: path.distanceKm, hops, muf_mhz: control.foF2Mhz > 0 ? mufMhz : NaN },
    ...{ control_latitude: placeAt(controlKm).latitudeDeg, control_longitude: placeAt(controlKm).longitudeDeg },
    control_fof2_mhz: control.foF2Mhz > 0 ? control.foF2Mhz : NaN,
    awayKm: controlKm,
  };
}

function limitsOf(found: Record<string, number> | undefined, isAdapted: boolean): string | null {
  if (!found) return `no level from 0 to ${HIGHEST_LEVEL_SFU} sfu gives this TEC with an F2 layer`;
  const limits = [
    isAdapted && found.awayKm > NEAR_KM && `the reflection is ${found.awayKm.toFixed(0)} km from where TEC is known`,
    (found.level_sfu < QUIET_LEVEL_SFU || found.level_sfu > SATURATED_LEVEL_SFU) &&
      'the level is outside the range of the CCIR maps, so hmF2 and the MUF are extrapolated',
    Math.abs(found.control_latitude) > AURORAL_LATITUDE_DEG && 'the model has no auroral oval or trough',
    Number.isNaN(found.muf_mhz) && 'at this level the model has no F2 layer at the reflection',
  ];
  return limits.filter(Boolean).join('; ') || null;
}

/** A place and time, with the rays that its level is fitted to. */
type Case = { sighting: Sighting; rays: Ray[] };

/** Observed F10.7 by UTC day. A radio burst can put it beyond the model's range. */
async function readF107(session: Session, cases: Case[]): Promise<Map<number, number>> {
  const days = [...new Set(cases.map(({ sighting }) => dayOf(sighting.utcS! + 60)))].sort((a, b) => a - b);
  if (days.length === 0) return new Map();
  const { startUtcS, endUtcS } = spanOfDays(days[0], days.at(-1));
  const { utcS, value } = await readIndex(session, 'f107', startUtcS, endUtcS);
  return new Map(
    [...utcS].flatMap((startS, at) => (value[at] <= HIGHEST_LEVEL_SFU ? [[dayOf(startS), value[at]]] : [])),
  );
}

async function findCases(context: Context, parameters: Parameters): Promise<Case[]> {
  checkRay(parameters);
  checkPath(parameters);
  const cases = parameters.unadapted
    ? (await findSightings(context, parameters)).map((sighting) => ({ sighting, rays: [] }))
    : [...groupBy(await findRays(context, parameters), ({ station, time }) => `${station} ${time}`)]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, rays]) => ({ sighting: rays[0], rays }));
  if (cases.every(({ sighting }) => sighting.site && sighting.utcS !== undefined)) return cases;
  throw new UsageError('The model needs --time or --day, and a place: --station, or --latitude and --longitude.');
}

async function compute(context: Context, parameters: Parameters): Promise<object[]> {
  const session = sessionFor(context, 'NeQuick G needs its CCIR and modip files ingested');
  const { modip, ccir } = await readNeQuickData(session.lake);
  const cases = await findCases(context, parameters);
  const field = await findField(context);
  const f107ByDay = await readF107(session, cases);
  const rows = [];
  for (const [done, { sighting, rays }] of cases.entries()) {
    const [site, utcS] = [sighting.site!, sighting.utcS!];
    // The model steps at the turn of a month, and GPS midnight belongs with the day that it starts.
    const day = dayOf(utcS + 60);
    const month = new Date(day * SECONDS_PER_DAY * 1000).getUTCMonth() + 1;
    const f107 = parameters.f107 ?? f107ByDay.get(day);
    const lacking = [
      !modip && "NeQuick G needs its modip grid: ingest modip2001_wrapped.asc, from the specification's annex.",
      !ccir.has(month) && `NeQuick G needs the CCIR file of month ${month}: ingest ccir${month + 10}.txt.`,
      parameters.unadapted && f107 === undefined && '--unadapted needs F10.7: give --f107, or ingest an index file.',
    ].filter((text) => text !== false);
    for (const text of lacking) context.note('missing-input', text);
    if (!modip || lacking.length > 0) continue;

    const moment: Moment = { month, hourUt: (utcS - day * SECONDS_PER_DAY) / 3600, modip, ccir: ccir.get(month)! };
    const measured = rays.map((ray) => ({
      azimuthDeg: azimuthOf(ray),
      elevationDeg: ray.elevation ?? 90,
      tecu: ray.stec,
    }));
    const plain = f107 === undefined ? undefined : new NeQuick(moment, f107);
    const models = rays.length > 0 ? [adapt(moment, site, measured), plain] : [plain];
    const [found, unadapted] = models.map((model) => model && predict(model, field.at(utcS), site, parameters));
    rows.push({
      ...whereOf(sighting),
      ...{ level_sfu: null, fof2_mhz: null, hmf2_km: null, muf_mhz: null, ...found },
      ...(unadapted && {
        f107_sfu: f107,
        unadapted_fof2_mhz: unadapted.fof2_mhz,
        unadapted_muf_mhz: unadapted.muf_mhz,
      }),
      ...(isMeasuredRay(parameters) && { rays: rays.length }),
      stec: rays.length === 1 ? rays[0].stec : undefined,
      tec_source: rays[0]?.tec_source ?? 'none',
      field_model: field.name,
      limits: limitsOf(found, rays.length > 0),
    });
    session.options.onProgress?.({ step: 'Adapting NeQuick G', done: done + 1, total: cases.length });
  }
  if (rows.length > 0) context.note('limit', LIMITS);
  return rows;
}

export const correctHf = defineCorrection(
  {
    name: 'correct/hf',
    summary: 'foF2, hmF2 and the MUF of a path, from NeQuick G adapted to TEC',
    parameters: z.strictObject(flags),
    columns: COLUMNS,
  },
  async (context, parameters) => answerOf(COLUMNS, await compute(context, parameters)),
);
