/** Faraday rotation through a thin shell. */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { RAD_PER_DEG, toEcefM } from '../../gnss/geodesy.js';
import { DIPOLE } from '../../gnss/geomagnetic/dipole.js';
import { fieldAlongNt } from '../../gnss/geomagnetic/field.js';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/signals.js';
import { between, optional, withDefault, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { answerOf, defineCorrection, type Context } from './context.js';
import { FREQUENCY_COLUMN, frequencyFlag, noteLowFrequency, rowOfRay } from './delay.js';
import { findField } from './field.js';
import { RAY_COLUMNS, rayFlags } from './ray-flags.js';
import { azimuthOf, findRays, type Ray } from './rays.js';

/** e³ / (8π² ε₀ mₑ² c) is 2.3648e4 in SI units; here for nT and TECU. */
const RAD_HZ2_PER_NT_TECU = 2.3648e4 * 1e-9 * 1e16;
/** A ray that is nearly across the field has no thin-shell answer worth trusting. */
const WEAK_FIELD_NT = 3000;

export const rotationFlags = {
  ...rayFlags,
  bParallel: optional(
    between(-70_000, 70_000, 'nT'),
    'the field along the ray, towards the observer, in place of a model',
  ),
  fieldHeight: withDefault(between(100, 2000, 'km'), '450', 'where on the ray the field is taken'),
};

export const ROTATION_COLUMNS = {
  field_model: column.text('`IGRF-14` or the like if ingested, else `dipole`; or `given`'),
  b_parallel_nt: column.number('The field along the ray, positive towards the observer', 'nT'),
  rotation_measure_rad_m2: column.number('Rotation over the square of the wavelength', 'rad/m²'),
};

export type Rotation = Ray & { field_model: string; b_parallel_nt: number; rotation_measure_rad_m2: number };

export const wavelengthSquaredM2 = (hertz: number): number => (SPEED_OF_LIGHT_M_S / hertz) ** 2;

export async function findRotations(context: Context, parameters: Parsed<typeof rotationFlags>): Promise<Rotation[]> {
  const { bParallel, fieldHeight } = parameters;
  const rays = await findRays(context, parameters);
  const field = bParallel === undefined ? await findField(context) : undefined;
  const alongNt = (ray: Ray): number => {
    const { site, utcS, elevation = 90 } = ray;
    if (!site)
      throw new UsageError('The field needs a place: --station, or --latitude and --longitude. Or give --b-parallel.');
    if (utcS === undefined) context.note('definition', "There is no --time, so the field is today's.");
    const radiusM = Math.hypot(...toEcefM({ ...site, heightM: fieldHeight * 1000 }));
    const nanotesla = fieldAlongNt(field!.at(utcS ?? Date.now() / 1000), site, azimuthOf(ray), elevation, radiusM);
    if (field!.name === DIPOLE.name) {
      context.note(
        'limit',
        'The field is a dipole, which can be wrong by tens of percent, or in sign near the magnetic equator. Ingest igrf14coeffs.txt for IGRF.',
      );
    }
    if (Math.abs(nanotesla) < WEAK_FIELD_NT)
      context.note(
        'limit',
        'A ray runs nearly across the field, where the rotation is small and its relative error large.',
      );
    return nanotesla;
  };
  return rays.map((ray) => {
    const nanotesla = bParallel ?? alongNt(ray);
    const measure = (RAD_HZ2_PER_NT_TECU * nanotesla * ray.stec) / SPEED_OF_LIGHT_M_S ** 2;
    return { ...ray, field_model: field?.name ?? 'given', b_parallel_nt: nanotesla, rotation_measure_rad_m2: measure };
  });
}

const COLUMNS = {
  ...RAY_COLUMNS,
  ...ROTATION_COLUMNS,
  ...FREQUENCY_COLUMN,
  rotation_rad: minor(
    column.number('One way, whole turns included; positive is anticlockwise looking at the source', 'rad'),
  ),
  rotation_deg: column.number('The same in degrees', 'deg'),
};

export const correctFaraday = defineCorrection(
  {
    name: 'correct/faraday',
    summary: 'Faraday rotation measure, and the angle at a frequency',
    parameters: z.strictObject({ frequency: frequencyFlag, ...rotationFlags }),
    columns: COLUMNS,
  },
  async (context, { frequency, ...parameters }) => {
    noteLowFrequency(context, frequency);
    const rows = (await findRotations(context, parameters)).flatMap((ray) =>
      frequency.map((hertz) => {
        const angleRad = ray.rotation_measure_rad_m2 * wavelengthSquaredM2(hertz);
        return { ...rowOfRay(ray, hertz), rotation_rad: angleRad, rotation_deg: angleRad / RAD_PER_DEG };
      }),
    );
    return answerOf(COLUMNS, rows);
  },
);
