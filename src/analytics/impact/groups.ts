/** The rows of `impact`: systems, bands and generations, and the zones that stations are grouped in. */
import { groupBy } from '../../base/collections.js';
import { dipoleZone } from '../../gnss/geomagnetic/dipole.js';
import { decimalYear } from '../../gnss/geomagnetic/field.js';
import { GENERATION_NAMES } from '../../gnss/satellites.js';
import { SYSTEM_NAMES } from '../../gnss/systems.js';
import type { StationDayState } from '../../lake/state.js';

/** The system, band or generation of rows that pool them. */
export const ALL = 'all';

export interface Group {
  system: string;
  band: string;
  generation: string;
}

/** Of the rows about the ionosphere itself. */
export const EVERY_SIGNAL: Group = { system: ALL, band: ALL, generation: ALL };

export const groupName = ({ system, band, generation }: Group): string => `${system} ${band} ${generation}`;

export const MAX_ZENITH_DEG = { sunlit: 60, daylight: 90 };

export const SOLAR_ZONES = {
  sunlit: `solar_zenith < ${MAX_ZENITH_DEG.sunlit}`,
  daylight: `solar_zenith < ${MAX_ZENITH_DEG.daylight}`,
  night: `solar_zenith >= ${MAX_ZENITH_DEG.daylight}`,
  all: 'true',
};
export type SolarZone = keyof typeof SOLAR_ZONES;

export const MAGNETIC_ZONES = ['high magnetic latitude', 'mid magnetic latitude', 'low magnetic latitude'] as const;

export function magneticZone({ position, firstGpsS }: StationDayState): string | undefined {
  return position && `${dipoleZone(position.ecefM, decimalYear(firstGpsS))} magnetic latitude`;
}

export interface ListedGroup {
  group: Group;
  /** It has all of its system's satellites on the band. */
  isWhole: boolean;
  /** The system's oldest generation, if that is another. */
  oldest?: string;
}

const SYSTEM_ORDER: string[] = Object.values(SYSTEM_NAMES);
const age = (generation: string): number => GENERATION_NAMES.indexOf(generation);
const bandOrder = (band: string): string => (/^L[125]$/.test(band) ? ` ${band}` : band);

/** A row for each system and band, then one for each of its generations if it has several. */
export function listGroups(found: Group[]): ListedGroup[] {
  return [...groupBy(found, ({ system, band }) => `${SYSTEM_ORDER.indexOf(system)}${bandOrder(band)}`)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([, rows]) => {
      const [{ system, band }] = rows;
      const generations = [...new Set(rows.map((row) => row.generation))]
        .filter((name) => name !== ALL)
        .sort((a, b) => age(a) - age(b));
      return [...(generations.length > 1 ? [ALL] : []), ...generations].map((generation, at) => ({
        group: { system, band, generation },
        isWhole: at === 0,
        oldest: at > 1 ? generations[0] : undefined,
      }));
    });
}
