/** The keys of `--by`, each an output column. */
import { column } from './results/table.js';

export const KEY_COLUMNS = {
  time: column.time('Start of the time bin'),
  day: column.day('Day'),
  station: column.text('Station'),
  system: column.text('Constellation'),
  satellite: column.text('Satellite'),
  band: column.text('Band'),
  signal: column.text('Signal'),
  block: column.text('Satellite block'),
  generation: column.text('Satellite generation'),
  receiver: column.text('Receiver type'),
  elevation: column.number('Lower edge of the elevation bin', 'deg'),
  solar_zenith: column.number('Lower edge of the solar zenith bin', 'deg'),
  latitude_zone: column.text('low (under 30°), mid (30° to 60°) or high geographic latitude'),
};

export type GroupKey = keyof typeof KEY_COLUMNS;
export const GROUP_KEYS = Object.keys(KEY_COLUMNS) as GroupKey[];

export interface Binning {
  bin: number;
  elevationStep: number;
  zenithStep: number;
  /** Time bins count from here. */
  originS: number;
  /** The RINEX letter that `signal` is shown with: `L` for phase, `S` for SNR. */
  observable: string;
}

export function timeBinSql(time: string, binS: number, originS: number): string {
  const binUs = Math.round(binS * 1e6);
  // Division rounds towards zero, and UTC times start some seconds before the origin.
  const beforeUs = originS * 1e6 - Math.ceil(60 / binS) * binUs;
  return `make_timestamp((epoch_us(${time}) - ${beforeUs}) // ${binUs} * ${binUs} + ${beforeUs})`;
}

/** In doubles 10.1 / 0.1 is just under 101, hence the nudge. */
const floorTo = (name: string, step: number): string => `round(floor(${name} / ${step} + 1e-9) * ${step}, 6)::DOUBLE`;

/** SQL for a key, over a row of facts. */
export function keySql(key: GroupKey, binning: Binning): string {
  if (key === 'time') return timeBinSql('time', binning.bin, binning.originS);
  if (key === 'day') return 'time::DATE';
  if (key === 'signal') return `'${binning.observable}' || signal`;
  if (key === 'elevation') return floorTo('elevation', binning.elevationStep);
  if (key === 'solar_zenith') return floorTo('solar_zenith', binning.zenithStep);
  return key;
}

export function latitudeZone(latitudeDeg: number | undefined): string | null {
  if (latitudeDeg === undefined) return null;
  return Math.abs(latitudeDeg) < 30 ? 'low' : Math.abs(latitudeDeg) < 60 ? 'mid' : 'high';
}
