/** The flags and columns that say which ray a correction is for, and where its TEC comes from. */
import { UsageError } from '../../base/errors.js';
import { filterFlags } from '../engine/dimensions.js';
import { between, DURATION, flag, oneOf, optional, TIME, withDefault, type Parsed } from '../engine/parameters.js';
import { column, minor } from '../engine/results/table.js';
import { scopeFlags } from '../engine/selection/flags.js';

const { station, day, from, to, timeScale } = scopeFlags;

export const rayFlags = {
  tec: optional(between(0, 5000, 'tecu'), 'TEC along the ray, in place of a measurement'),
  vtec: optional(between(0, 5000, 'tecu'), 'vertical TEC, to be mapped to --elevation'),
  station,
  latitude: optional(between(-90, 90, 'degrees'), 'a place instead of a station; TEC then comes from a global map'),
  longitude: optional(between(-180, 360, 'degrees'), 'of that place, east positive'),
  time: optional(TIME, 'one instant, instead of a range'),
  day,
  from,
  to,
  step: withDefault(DURATION, '1h', 'time between rows'),
  timeScale,
  azimuth: optional(between(-180, 360, 'degrees'), 'direction of the ray, clockwise from north'),
  elevation: optional(between(0, 90, 'degrees'), 'its angle above the horizon (default: 90)'),
  satellite: filterFlags.satellite,
  slant: flag('use the measured ray to every satellite'),
  mode: withDefault(oneOf(['dual', 'single']), 'dual', "how the station's TEC is measured, as in `tec`"),
};

export type RayParameters = Parsed<typeof rayFlags>;

export const WHERE_COLUMNS = {
  station: column.text('Four-character code'),
  time: column.time('The instant that the value is for'),
  latitude: minor(column.number('Of the observer', 'deg')),
  longitude: minor(column.number('East positive', 'deg')),
};

export const RAY_COLUMNS = {
  ...WHERE_COLUMNS,
  satellite: column.text('PRN, for a measured ray'),
  azimuth: column.number('Clockwise from north', 'deg'),
  elevation: column.number('Above the horizon', 'deg'),
  tec_source: column.text(
    '`given`, `given vertical`, `measured ray`, `station vertical`, `station gradients` or `map AGENCY`',
  ),
  stec: column.number('TEC along the ray', 'TECU'),
  stec_sigma: minor(column.number("Its standard uncertainty; from gradients, only the vertical TEC's part", 'TECU')),
};

export const isMeasuredRay = ({ slant, satellite }: RayParameters): boolean => slant || satellite.length > 0;
export const isGiven = ({ tec, vtec }: RayParameters): boolean => tec !== undefined || vtec !== undefined;

/** Refuses flags that contradict each other, so that none is silently ignored. */
export function checkRay(parameters: RayParameters): void {
  const { tec, vtec, station, latitude, longitude, time, day, from, to, azimuth, elevation } = parameters;
  const faults: [boolean, string][] = [
    [tec !== undefined && vtec !== undefined, '--tec is along the ray and --vtec is vertical: give one.'],
    [(latitude === undefined) !== (longitude === undefined), '--latitude and --longitude go together.'],
    [
      latitude !== undefined && station.length > 0,
      '--station has its own place: leave out --latitude and --longitude.',
    ],
    [
      time !== undefined && (day.length > 0 || (from ?? to) !== undefined),
      '--time is one instant: leave out --day, --from and --to.',
    ],
    [azimuth !== undefined && elevation === undefined, '--azimuth needs --elevation.'],
    [
      isMeasuredRay(parameters) && (tec ?? vtec ?? latitude ?? elevation) !== undefined,
      "--satellite and --slant use a station's measured rays: leave out --tec, --vtec, the place and the direction.",
    ],
  ];
  const fault = faults.find(([isFault]) => isFault);
  if (fault) throw new UsageError(fault[1]);
}
