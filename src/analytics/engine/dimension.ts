/** What a dimension declares. Its `--by` key, its column, its filters and the rollups that serve it follow from that. */
import type { z } from 'zod';
import { literal } from '../../lake/database.js';
import type { StationDayState } from '../../lake/state.js';
import type { Parsed } from './parameters.js';
import type { Column } from './results/table.js';

/** The columns of facts that change from one epoch to the next, in seconds and degrees. */
const AXES = ['time', 'elevation', 'solar_zenith'] as const;
export type Axis = (typeof AXES)[number];

/** The finest thing that a dimension tells apart. With `sample`, only the raw tables can serve it. */
export type Grain = 'station' | 'system' | 'signal' | 'generation' | 'health' | 'block' | 'satellite' | Axis | 'sample';

export const changesByEpoch = (grain: Grain): boolean => grain === 'sample' || AXES.includes(grain as Axis);

/** What a grouping or a filter needs of the data. */
export interface Need {
  grain: Grain;
  /** On an axis: the result changes only at multiples of these. Without them, only the raw tables can serve it. */
  edges?: number[];
}

export interface Condition extends Pick<Need, 'edges'> {
  /** How to name it to a user when it leaves nothing. */
  flag: string;
  sql: string;
  /** The elevation mask, which rollups apply before they add up: first that there is an orbit, then the angle. */
  mask?: 'orbit' | 'angle';
}

export type Filter = Condition & Need;

interface Context {
  /** Time bins count from here. */
  originS: number;
  /** The RINEX letter that `signal` is shown with: `L` for phase, `S` for SNR. */
  observable: string;
}

export interface Dimension<Flags extends z.ZodRawShape = z.ZodRawShape, Bins extends z.ZodRawShape = z.ZodRawShape> {
  column: Omit<Column, 'name'>;
  grain: Grain;
  /** Its value, over a row of facts; by default the column of its own name. */
  sql?(bins: Parsed<Bins>, context: Context): string;
  /** Gives facts that column, for a dimension that is one text for a whole station-day. */
  ofStationDay?(state: StationDayState): string | null;
  /** On an axis: the width of its bins. */
  step?(bins: Parsed<Bins>): number;
  /** The flags that set its bins, and those that filter by it. */
  binFlags?: Bins;
  filterFlags?: Flags;
  conditions?(parameters: Parsed<Flags>, knownBlocks: string[]): Condition[];
}

export function dimension<Spec extends Dimension['column'], Flags extends z.ZodRawShape, Bins extends z.ZodRawShape>(
  declared: Dimension<Flags, Bins> & { column: Spec },
): Dimension<Flags, Bins> & { column: Spec } {
  return declared;
}

export const inList = (name: string, values: readonly string[]): string =>
  `${name} IN (${values.map(literal).join(', ')})`;

/** For a flag that lists the values of the column with its own name. */
export function amongValues(name: string, values: readonly string[]): Condition[] {
  return values.length > 0 ? [{ flag: `--${name} ${values.join()}`, sql: inList(name, values) }] : [];
}

export function timeBinSql(time: string, binS: number, originS: number): string {
  const binUs = Math.round(binS * 1e6);
  // Division rounds towards zero, and UTC times start some seconds before the origin.
  const beforeUs = originS * 1e6 - Math.ceil(60 / binS) * binUs;
  return `make_timestamp((epoch_us(${time}) - ${beforeUs}) // ${binUs} * ${binUs} + ${beforeUs})`;
}

/** In doubles 10.1 / 0.1 is just under 101, hence the nudge. */
export const angleBinSql = (name: string, stepDeg: number): string =>
  `round(floor(${name} / ${stepDeg} + 1e-9) * ${stepDeg}, 6)::DOUBLE`;
