/** What a forecast learns from: TEC and its drivers on a grid of whole hours. NaN is a gap. */

export const DRIVERS = ['f107', 'dst', 'kp', 'ae'] as const;
export type Driver = (typeof DRIVERS)[number];

export interface History {
  /** Hours from 1970 to the first value. */
  firstHour: number;
  vtecTecu: Float64Array;
  /** The value for the interval that holds each hour. */
  drivers: Record<Driver, Float64Array>;
}

export type Reading = { hour: number; vtec: number } & Partial<Record<Driver, number>>;

/** Of two readings for one hour the later stays. There must be at least one. */
export function historyOf(readings: Reading[]): History {
  const firstHour = readings.reduce((first, { hour }) => Math.min(first, hour), Infinity);
  const length = readings.reduce((last, { hour }) => Math.max(last, hour), -Infinity) - firstHour + 1;
  const series = (name: 'vtec' | Driver): Float64Array => {
    const values = new Float64Array(length).fill(NaN);
    for (const reading of readings) values[reading.hour - firstHour] = reading[name] ?? NaN;
    return values;
  };
  const drivers = Object.fromEntries(DRIVERS.map((name) => [name, series(name)])) as History['drivers'];
  return { firstHour, vtecTecu: series('vtec'), drivers };
}
