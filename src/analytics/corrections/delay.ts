/** What the ionosphere does to a signal's travel time, to first order. */
import { z } from 'zod';
import { DELAY_M_HZ2_PER_TECU } from '../../gnss/combinations.js';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/signals.js';
import { listOf } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { answerOf, defineCorrection, type Context } from './context.js';
import { FREQUENCY } from './frequency.js';
import { RAY_COLUMNS, rayFlags } from './ray-flags.js';
import { findRays, whereOf, type Ray } from './rays.js';

export const frequencyFlag = listOf(FREQUENCY, 'with Hz, kHz, MHz or GHz, or bands such as L1, E5a', 'L1');
export const FREQUENCY_COLUMN = { frequency_mhz: column.number('The carrier', 'MHz') };

/** Ten times a daytime foF2, where the next terms reach about 1%. */
const FIRST_ORDER_HZ = 100e6;

export function noteLowFrequency(context: Context, frequenciesHz: number[]): void {
  if (!frequenciesHz.some((hertz) => hertz < FIRST_ORDER_HZ)) return;
  context.note(
    'limit',
    'These are first-order formulas for a straight ray. They lose accuracy below 100 MHz, and fail near foF2 and below it.',
  );
}

/** The columns that say which ray and carrier a row is for. */
export const rowOfRay = (ray: Ray, hertz: number): object => ({ ...ray, ...whereOf(ray), frequency_mhz: hertz / 1e6 });

const COLUMNS = {
  ...RAY_COLUMNS,
  ...FREQUENCY_COLUMN,
  range_error_m: column.number('By how much a one-way code range reads long; twice this for a radar', 'm'),
  group_delay_ns: column.number('The same as a time', 'ns'),
  phase_advance_cycles: column.number("By how much the carrier's phase leads", 'cycles'),
  phase_advance_rad: minor(column.number('The same as an angle', 'rad')),
};

export const correctDelay = defineCorrection(
  {
    name: 'correct/delay',
    summary: 'Range error, group delay and phase advance at a frequency',
    parameters: z.strictObject({ frequency: frequencyFlag, ...rayFlags }),
    columns: COLUMNS,
  },
  async (context, { frequency, ...parameters }) => {
    noteLowFrequency(context, frequency);
    const rows = (await findRays(context, parameters)).flatMap((ray) =>
      frequency.map((hertz) => {
        const rangeM = (DELAY_M_HZ2_PER_TECU * ray.stec) / hertz ** 2;
        const delayS = rangeM / SPEED_OF_LIGHT_M_S;
        return {
          ...rowOfRay(ray, hertz),
          range_error_m: rangeM,
          group_delay_ns: delayS * 1e9,
          phase_advance_cycles: delayS * hertz,
          phase_advance_rad: 2 * Math.PI * delayS * hertz,
        };
      }),
    );
    return answerOf(COLUMNS, rows);
  },
);
