/** The geomagnetic field that a correction uses. */
import { DIPOLE } from '../../gnss/geomagnetic/dipole.js';
import { decimalYear, gaussAt, type Gauss } from '../../gnss/geomagnetic/field.js';
import { readFieldModel } from '../../lake/products/models.js';
import type { Context } from './context.js';

export interface Field {
  name: string;
  at(utcS: number): Gauss;
}

export async function findField(context: Context): Promise<Field> {
  const model = (context.session && (await readFieldModel(context.session.lake))) ?? DIPOLE;
  const [first, last] = [model.epochs[0].year, model.epochs.at(-1)!.year];
  return {
    name: model.name,
    at(utcS) {
      const year = decimalYear(utcS);
      if (year < first || year > last)
        context.note(
          'limit',
          `The field (${model.name}) is for ${first} to ${last}; outside that, its nearest year is used.`,
        );
      return gaussAt(model, Math.max(first, Math.min(last, year)));
    },
  };
}
