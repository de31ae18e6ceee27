/** Every dimension. Adding one here gives each analysis its `--by` key, its column and its flags. */
import type { z } from 'zod';
import { GENERATION_NAMES, UNKNOWN } from '../../gnss/satellites.js';
import { BANDS } from '../../gnss/signals.js';
import { SYSTEM_NAMES } from '../../gnss/systems.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { latitudeOf, siteOf } from '../../lake/state.js';
import { amongValues, angleBinSql, dimension, timeBinSql, type Condition, type Dimension } from './dimension.js';
import { between, DURATION, listOf, oneOf, optional, orWord, withDefault } from './parameters.js';
import { column } from './results/table.js';
import { resolveBlocks, SATELLITE, SIGNAL, SYSTEM, upper } from './selection/names.js';

const ZENITH = between(0, 180, 'degrees');

function zenithLimit(flag: string, comparison: string, limitDeg: number | undefined): Condition[] {
  if (limitDeg === undefined) return [];
  return [{ flag: `${flag} ${limitDeg}`, sql: `solar_zenith ${comparison} ${limitDeg}`, edges: [limitDeg] }];
}

function healthFlag(fallback: 'healthy' | 'all'): ReturnType<typeof withDefault<'healthy' | 'all'>> {
  return withDefault(oneOf(['healthy', 'all']), fallback, 'healthy leaves out satellites flagged unhealthy that day');
}

/** `--health` for analyses that draw conclusions, where the others count everything. */
export const healthyByDefault = healthFlag('healthy');

const DECLARED = {
  time: dimension({
    column: column.time('Start of the time bin'),
    grain: 'time',
    binFlags: { bin: withDefault(DURATION, '5m', 'width of time bins') },
    step: ({ bin }) => bin,
    sql: ({ bin }, { originS }) => timeBinSql('time', bin, originS),
  }),
  hour: dimension({
    column: column.integer('Hour of the day, on the scale of --time-scale'),
    grain: 'time',
    step: () => 3600,
    sql: () => 'hour(time)',
  }),
  day: dimension({ column: column.day('Day'), grain: 'time', step: () => SECONDS_PER_DAY, sql: () => 'time::DATE' }),
  station: dimension({ column: column.text('Station'), grain: 'station' }),
  system: dimension({
    column: column.text('Constellation'),
    grain: 'system',
    filterFlags: { system: listOf(SYSTEM, 'constellations, by name or letter') },
    conditions: ({ system }) =>
      amongValues(
        'system',
        system.map((letter) => SYSTEM_NAMES[letter]),
      ),
  }),
  satellite: dimension({
    column: column.text('Satellite'),
    grain: 'satellite',
    filterFlags: { satellite: listOf(SATELLITE, 'satellites, such as G07') },
    conditions: ({ satellite }) => amongValues('satellite', satellite),
  }),
  block: dimension({
    column: column.text('Satellite block'),
    grain: 'block',
    filterFlags: { block: listOf(upper('blocks'), 'satellite blocks, such as GPS-IIF or IIF') },
    conditions: ({ block }, knownBlocks) => amongValues('block', resolveBlocks(block, knownBlocks)),
  }),
  generation: dimension({
    column: column.text('Satellite generation'),
    grain: 'generation',
    filterFlags: {
      generation: listOf(
        oneOf(GENERATION_NAMES, 'generations'),
        'legacy, modernized, GLONASS-M, Galileo-FOC, BeiDou-3…',
      ),
    },
    conditions: ({ generation }) => amongValues('generation', generation),
  }),
  health: dimension({
    column: column.text("The satellite's broadcast health that day: healthy, unhealthy or unknown"),
    grain: 'health',
    filterFlags: { health: healthFlag('all') },
    conditions: ({ health }) => (health === 'all' ? [] : [{ flag: '--health healthy', sql: "health <> 'unhealthy'" }]),
  }),
  band: dimension({
    column: column.text('Band'),
    grain: 'signal',
    filterFlags: { band: listOf(oneOf(BANDS, 'bands'), 'bands: L1, L2, L5, E5b, B3…') },
    conditions: ({ band }) => amongValues('band', band),
  }),
  signal: dimension({
    column: column.text('Signal'),
    grain: 'signal',
    sql: (_, { observable }) => `'${observable}' || signal`,
    filterFlags: { signal: listOf(SIGNAL, 'signals, such as 2W, S2W or L2W') },
    conditions: ({ signal }) => amongValues('signal', signal),
  }),
  receiver: dimension({
    column: column.text('Receiver type'),
    grain: 'station',
    ofStationDay: (state) => siteOf(state).receiver || UNKNOWN,
  }),
  firmware: dimension({
    column: column.text("The receiver's firmware"),
    grain: 'station',
    ofStationDay: (state) => siteOf(state).firmware || UNKNOWN,
  }),
  elevation: dimension({
    column: column.number('Lower edge of the elevation bin', 'deg'),
    grain: 'elevation',
    binFlags: { elevationStep: withDefault(between(0.1, 90, 'degrees'), '5', 'width of elevation bins') },
    step: ({ elevationStep }) => elevationStep,
    sql: ({ elevationStep }) => angleBinSql('elevation', elevationStep),
    filterFlags: {
      minElevation: withDefault(
        orWord(between(-90, 90, 'degrees'), 'none'),
        '10',
        'mask; none also keeps data without an orbit',
      ),
    },
    conditions: ({ minElevation }) =>
      minElevation === 'none'
        ? []
        : [
            { flag: 'the elevation mask', sql: 'elevation IS NOT NULL', mask: 'orbit' },
            { flag: `--min-elevation ${minElevation}`, sql: `elevation >= ${minElevation}`, mask: 'angle' },
          ],
  }),
  solar_zenith: dimension({
    column: column.number('Lower edge of the solar zenith bin', 'deg'),
    grain: 'solar_zenith',
    binFlags: { zenithStep: withDefault(between(0.1, 180, 'degrees'), '10', 'width of solar zenith bins') },
    step: ({ zenithStep }) => zenithStep,
    sql: ({ zenithStep }) => angleBinSql('solar_zenith', zenithStep),
    filterFlags: {
      minSolarZenith: optional(ZENITH, 'solar zenith at the station, at least'),
      maxSolarZenith: optional(ZENITH, 'solar zenith at the station, below'),
    },
    conditions: ({ minSolarZenith, maxSolarZenith }) => [
      ...zenithLimit('--min-solar-zenith', '>=', minSolarZenith),
      ...zenithLimit('--max-solar-zenith', '<', maxSolarZenith),
    ],
  }),
  latitude_zone: dimension({
    column: column.text('low (under 30°), mid (30° to 60°) or high geographic latitude'),
    grain: 'station',
    ofStationDay(state) {
      const sizeDeg = Math.abs(latitudeOf(state) ?? NaN);
      return sizeDeg < 30 ? 'low' : sizeDeg < 60 ? 'mid' : sizeDeg >= 60 ? 'high' : null;
    },
  }),
};

export type GroupKey = keyof typeof DECLARED;
export const DIMENSIONS: Record<GroupKey, Dimension> = DECLARED;
export const GROUP_KEYS = Object.keys(DECLARED) as GroupKey[];
export const STATION_DAY_KEYS = GROUP_KEYS.filter((key) => 'ofStationDay' in DIMENSIONS[key]);

export const KEY_COLUMNS = Object.fromEntries(GROUP_KEYS.map((key) => [key, DIMENSIONS[key].column])) as {
  [Key in GroupKey]: (typeof DECLARED)[Key]['column'];
};

type FlagKind = 'binFlags' | 'filterFlags';
/** A dimension without flags has the open shape, which is left out. */
type Taker<Shape> = Shape extends z.ZodRawShape ? (string extends keyof Shape ? never : (shape: Shape) => void) : never;
type FlagsOf<Kind extends FlagKind> =
  Taker<(typeof DECLARED)[GroupKey][Kind]> extends (shape: infer All) => void
    ? { [Name in keyof All]: All[Name] }
    : never;

function allFlags<Kind extends FlagKind>(kind: Kind): FlagsOf<Kind> {
  return Object.assign({}, ...GROUP_KEYS.map((key) => DIMENSIONS[key][kind])) as FlagsOf<Kind>;
}

export const filterFlags = allFlags('filterFlags');
export const binFlags = allFlags('binFlags');
