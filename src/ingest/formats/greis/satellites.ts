/** GREIS §3.4.6: which satellite and signal each place in a measurement message stands for. */
import { RAD_PER_DEG } from '../../../gnss/geodesy.js';
import { EARTH_RADIUS_KM } from '../../../gnss/pierce.js';
import { SPEED_OF_LIGHT_M_S } from '../../../gnss/signals.js';
import { satelliteName, type SystemLetter } from '../../../gnss/systems.js';

export interface Slot {
  system: SystemLetter;
  /** Undefined for GLONASS until [NN] gives the orbit slot. */
  satellite?: string;
  channel?: number;
}

/** GREIS's CA/L1, P/L1, P/L2, CA/L2, L5 and L1C, as RINEX names them. */
export const SIGNALS: Record<SystemLetter, (string | undefined)[]> = {
  G: ['1C', '1W', '2W', '2X', '5X', '1X'],
  R: ['1C', '1P', '2P', '2C', '3X'],
  E: ['1X', '8X', '7X', '6X', '5X'],
  S: ['1C', undefined, undefined, undefined, '5X'],
  J: ['1C', '1Z', '6X', '2X', '5X', '1X'],
  C: ['2I', undefined, '7I', '6I'],
  I: [],
};

/** Universal satellite identifiers, and what to take from one to leave the RINEX number. */
const USI_RANGES: [system: SystemLetter, first: number, last: number, offset: number][] = [
  ['G', 1, 37, 0],
  ['R', 38, 70, 45],
  ['E', 71, 119, 70],
  ['S', 120, 142, 100],
  ['J', 193, 197, 192],
  ['C', 211, 240, 210],
];
const UNKNOWN_CHANNEL_USI = 70;

export function slotOf(usi: number): Slot | undefined {
  const range = USI_RANGES.find(([, first, last]) => first <= usi && usi <= last);
  if (!range) return undefined;
  const [system, , , offset] = range;
  if (system === 'R') return { system, channel: usi === UNKNOWN_CHANNEL_USI ? undefined : usi - offset };
  return { system, satellite: satelliteName(system, usi - offset) };
}

/** A short pseudorange is (range − offset) / unit. */
type Scale = readonly [unitS: number, offsetS: number];

/** Newest first, each with the firmware that brought it. */
const SCALES: Record<SystemLetter, [firmware: string, scale: Scale][]> = {
  G: [['', [1e-11, 0.075]]],
  R: [['', [1e-11, 0.075]]],
  E: [
    ['3.7.0', [2e-11, 0.085]],
    ['3.2.7', [1e-11, 0.09]],
    ['', [1e-11, 0.075]],
  ],
  S: [
    ['3.5.6', [1e-11, 0.125]],
    ['', [1e-11, 0.115]],
  ],
  J: [['', [2e-11, 0.125]]],
  C: [['', [2e-11, 0.105]]],
  I: [['', [2e-11, 0.105]]],
};
const ORBIT_RADIUS_KM: Partial<Record<SystemLetter, number>> = { E: 29_600, S: 42_164 };
/** Their orbits are far from circular. */
const ECCENTRIC = ['E14', 'E18'];
/** The receiver's clock may be a millisecond off, and elevations are whole degrees. */
const RANGE_DOUBT_S = 0.002;

export interface Sighting {
  satellite: string;
  short: number;
  elevationDeg: number;
}

function expectedRangeS(radiusKm: number, elevationDeg: number): number {
  const upKm = EARTH_RADIUS_KM * Math.sin(elevationDeg * RAD_PER_DEG);
  return (1000 * (Math.sqrt(radiusKm ** 2 - EARTH_RADIUS_KM ** 2 + upKm ** 2) - upKm)) / SPEED_OF_LIGHT_M_S;
}

/** JAVAD changed the scales of Galileo and SBAS, and a stream seldom names its firmware. The elevations tell. */
export class RangeScales {
  firmware = '';
  private readonly found = new Map<SystemLetter, Scale>();

  of(system: SystemLetter, sightings: () => Sighting[]): Scale {
    const options = SCALES[system];
    const known = options.length === 1 ? options[0][1] : this.found.get(system);
    if (known) return known;
    const usable = sightings().filter(
      (s) => !ECCENTRIC.includes(s.satellite) && !Number.isNaN(s.short + s.elevationDeg),
    );
    const fitting = options.filter(([, [unitS, offsetS]]) =>
      usable.every(
        ({ short, elevationDeg }) =>
          Math.abs(short * unitS + offsetS - expectedRangeS(ORBIT_RADIUS_KM[system]!, elevationDeg)) < RANGE_DOUBT_S,
      ),
    );
    if (fitting.length === 1) this.found.set(system, fitting[0][1]);
    const left = fitting.length > 0 ? fitting : options;
    const isReached = (since: string): boolean => this.firmware.localeCompare(since, 'en', { numeric: true }) >= 0;
    return ((this.firmware ? left.find(([since]) => isReached(since)) : undefined) ?? left[0])[1];
  }
}
