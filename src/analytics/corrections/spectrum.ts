/** Divides Faraday modulation out of a spectrum. */
import { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { RAD_PER_DEG } from '../../gnss/geodesy.js';
import { between, flag, localOnly, oneOf, optional, TEXT, withDefault, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { answerOf, defineCorrection, type Context } from './context.js';
import { FREQUENCY_COLUMN, noteLowFrequency } from './delay.js';
import { findRotations, ROTATION_COLUMNS, rotationFlags, wavelengthSquaredM2, type Rotation } from './faraday.js';
import { FREQUENCY_RANGE, UNITS } from './frequency.js';
import { FringeFit, gainAt, REACH, type Fringes } from './fringes.js';
import { isGiven, RAY_COLUMNS } from './ray-flags.js';
import { loadSpectrum, type Spectrum } from './spectrum-csv.js';

const flags = {
  file: localOnly(optional({ ...TEXT, placeholder: 'file' }, 'a CSV with a column of frequency and one of power')),
  csv: optional(TEXT, "the CSV's text, instead of a file"),
  sweep: optional(FREQUENCY_RANGE, 'no spectrum: show the modulation over a range, such as 100MHz:200MHz'),
  column: optional({ ...TEXT, placeholder: 'name' }, 'the column of power, where there are several'),
  unit: optional(oneOf(UNITS), 'of the frequencies, where the header does not say'),
  rotationMeasure: optional(between(-1e4, 1e4, 'rad/m2'), 'in place of TEC and a field'),
  angle: optional(between(-360, 360, 'degrees'), "of the source's polarisation from the antenna's (default: 0)"),
  polarisation: withDefault(between(0.01, 1, 'share'), '1', 'the linearly polarised share of the source'),
  minGain: withDefault(between(0.001, 1, 'share'), '0.1', 'mask channels that get less of the power than this'),
  fit: flag('refine the rotation measure, and find the angle, from the fringes themselves'),
  ...rotationFlags,
};
type Parameters = Parsed<typeof flags>;

const COLUMNS = {
  ...FREQUENCY_COLUMN,
  measured: column.number('As in the CSV'),
  corrected: column.number("The source's total power, in the same unit; empty where masked"),
  gain: column.number('The share of that power that the antenna takes'),
  masked: column.boolean('In a null'),
  rotation_deg: column.number('Faraday rotation, whole turns included', 'deg'),
  rotation_measure_rad_m2: ROTATION_COLUMNS.rotation_measure_rad_m2,
  angle_deg: minor(column.number("Of the source's polarisation from the antenna's", 'deg')),
  tec_source: minor(RAY_COLUMNS.tec_source),
  field_model: minor(ROTATION_COLUMNS.field_model),
};

const SWEEP_CHANNELS = 501;
const MIN_FRINGES = 2;
const MIN_CHANNELS_PER_FRINGE = 4;
const MIN_EXPLAINED = 0.5;

async function findSpectrum(context: Context, parameters: Parameters): Promise<Spectrum> {
  const { file, csv, sweep } = parameters;
  if ([file, csv, sweep].filter(Boolean).length !== 1)
    throw new UsageError('Give one spectrum: a CSV file, --csv or --sweep.');
  if (!sweep) return loadSpectrum(context, parameters);
  const stepHz = (sweep[1] - sweep[0]) / (SWEEP_CHANNELS - 1);
  return {
    isDecibels: false,
    channels: Array.from({ length: SWEEP_CHANNELS }, (_, at) => ({ hertz: sweep[0] + at * stepHz })),
  };
}

async function findRotation(context: Context, parameters: Parameters): Promise<Partial<Rotation> | undefined> {
  const { rotationMeasure, station, latitude, bParallel } = parameters;
  if (rotationMeasure !== undefined) {
    if (isGiven(parameters) || (station[0] ?? latitude ?? bParallel) !== undefined) {
      throw new UsageError('--rotation-measure replaces TEC and the field: leave out their flags.');
    }
    return { rotation_measure_rad_m2: rotationMeasure };
  }
  const rotations = await findRotations(context, parameters);
  if (rotations.length <= 1) return rotations[0];
  throw new UsageError(
    `A spectrum has one ray, and these flags give ${rotations.length}: name one --time, station and direction.`,
  );
}

/** Fits the fringes if asked to, and says so if the spectrum does not have them. */
function settle(context: Context, { channels, isDecibels }: Spectrum, predicted: Fringes, wantsFit: boolean): Fringes {
  const measured = channels.flatMap(({ hertz, value = NaN }) =>
    Number.isNaN(value)
      ? []
      : { wavelengthM2: wavelengthSquaredM2(hertz), power: isDecibels ? 10 ** (value / 10) : value },
  );
  const fit = measured.length > 1 ? new FringeFit(measured) : undefined;
  const count = fit?.fringeCount(predicted.measureRadM2) ?? 0;
  const isResolved = measured.length >= MIN_CHANNELS_PER_FRINGE * count;
  if (!isResolved)
    context.note(
      'limit',
      `${measured.length} channels sample ${count.toFixed(0)} fringes. Unless each is far narrower than a fringe, the modulation is smeared and the correction wrong.`,
    );
  if (!fit || count < MIN_FRINGES || !isResolved) {
    if (!wantsFit) return predicted;
    throw new UsageError(
      `--fit needs ${MIN_FRINGES} fringes of ${MIN_CHANNELS_PER_FRINGE} channels or more; this spectrum has ${measured.length} channels on ${count.toFixed(1)} fringes.`,
    );
  }
  const fringes = wantsFit ? fit.refine(predicted) : predicted;
  if (wantsFit)
    context.note(
      'definition',
      `The rotation measure is fitted, within ${REACH * 100}% of the predicted ${predicted.measureRadM2.toPrecision(4)} rad/m².`,
    );
  if (fit.explained(fringes) < MIN_EXPLAINED) {
    context.note(
      'poor-fit',
      `These fringes do not match the spectrum, so do not trust the correction. Check --polarisation${wantsFit ? ' and the ray' : ' and --angle, or add --fit'}.`,
    );
  }
  return fringes;
}

export const correctSpectrum = defineCorrection(
  {
    name: 'correct/spectrum',
    summary: 'Remove Faraday modulation from a linearly polarised spectrum',
    parameters: z.strictObject(flags),
    argument: 'file',
    columns: COLUMNS,
  },
  async (context, parameters) => {
    const { angle, polarisation, minGain, fit } = parameters;
    if (fit && angle !== undefined) throw new UsageError('--fit finds the angle: leave out --angle.');
    const spectrum = await findSpectrum(context, parameters);
    const rotation = await findRotation(context, parameters);
    if (!rotation) return answerOf(COLUMNS, []);
    noteLowFrequency(
      context,
      spectrum.channels.map(({ hertz }) => hertz),
    );
    const predicted = {
      measureRadM2: rotation.rotation_measure_rad_m2!,
      angleRad: (angle ?? 0) * RAD_PER_DEG,
      polarisation,
    };
    const fringes = settle(context, spectrum, predicted, fit);
    const restore = (value: number, gain: number): number =>
      spectrum.isDecibels ? value - 10 * Math.log10(gain) : value / gain;
    const rows = spectrum.channels.map(({ hertz, value }) => {
      const gain = gainAt(fringes, wavelengthSquaredM2(hertz));
      const masked = gain < minGain;
      return {
        ...{
          frequency_mhz: hertz / 1e6,
          gain,
          masked,
          tec_source: rotation.tec_source,
          field_model: rotation.field_model,
        },
        ...(value !== undefined && { measured: value, corrected: masked ? null : restore(value, gain) }),
        rotation_deg: (fringes.measureRadM2 * wavelengthSquaredM2(hertz)) / RAD_PER_DEG,
        rotation_measure_rad_m2: fringes.measureRadM2,
        angle_deg: fringes.angleRad / RAD_PER_DEG,
      };
    });
    const maskedCount = rows.filter(({ masked }) => masked).length;
    if (maskedCount > 0)
      context.note('limit', `${maskedCount} of ${rows.length} channels are masked, with a gain under ${minGain}.`);
    return answerOf(COLUMNS, rows);
  },
);
