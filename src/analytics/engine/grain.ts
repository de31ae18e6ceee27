/** Whether a rollup can answer a question exactly, and which one. */
import type { GroupKey } from './dimensions.js';
import type { Selection } from './selection/selection.js';

export const ROLLUP_BIN_S = 300;
export const ROLLUP_ELEVATION_DEG = 5;
export const ROLLUP_ZENITH_DEG = 10;

/** What a rollup keeps apart, besides station, system, band, signal and generation. */
export interface Grain {
  time: boolean;
  elevation: boolean;
  zenith: boolean;
  satellites: 'generation' | 'block' | 'satellite';
  /** The elevation mask, applied before adding up. */
  mask: number | 'none';
}

const onGrid = (value: number | undefined, step: number): boolean => !Number.isFinite(value) || value! % step === 0;

/** Undefined where only the raw tables give the exact answer. `by` is every key that the query groups by. */
export function grainFor({ parameters, scope, thinToS }: Selection, by: readonly GroupKey[]): Grain | undefined {
  const { minElevation, minSolarZenith, maxSolarZenith, block, satellite, timeScale } = parameters;
  const edgesS = scope.windows.flatMap(({ fromS, toS }) => [fromS, toS]);
  const fits = [
    timeScale === 'gps' && thinToS === undefined,
    edgesS.every((edgeS) => onGrid(edgeS, ROLLUP_BIN_S)),
    !by.includes('time') || onGrid(parameters.bin, ROLLUP_BIN_S),
    !by.includes('elevation') || onGrid(parameters.elevationStep, ROLLUP_ELEVATION_DEG),
    !by.includes('solar_zenith') || onGrid(parameters.zenithStep, ROLLUP_ZENITH_DEG),
    [minSolarZenith, maxSolarZenith].every((limit) => onGrid(limit, ROLLUP_ZENITH_DEG)),
    // Each mask has rollups of its own, so only round ones get any.
    minElevation === 'none' || onGrid(minElevation, ROLLUP_ELEVATION_DEG),
  ];
  const time = by.includes('time') || !edgesS.every((edgeS) => onGrid(edgeS, 86_400));
  const elevation = by.includes('elevation');
  const bySatellite = by.includes('satellite') || satellite.length > 0;
  // Split that finely, a rollup would be nearly as large as the table.
  if (!fits.every(Boolean) || (time && (elevation || bySatellite))) return undefined;
  return {
    time,
    elevation,
    // Solar zenith follows time, so beside it it costs almost nothing.
    zenith: time || by.includes('solar_zenith') || (minSolarZenith ?? maxSolarZenith) !== undefined,
    satellites: bySatellite ? 'satellite' : by.includes('block') || block.length > 0 ? 'block' : 'generation',
    mask: minElevation,
  };
}

export function grainName({ time, elevation, zenith, satellites, mask }: Grain): string {
  return [time && 'time', elevation && 'elevation', zenith && 'zenith', satellites, `mask${mask}`]
    .filter(Boolean)
    .join('-');
}
