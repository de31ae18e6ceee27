/** The satellites of a day: real vehicles and blocks on nominal orbits, with seeded clocks and group delays. */
import { Random } from '../base/random.js';
import { builtInSatellites } from '../gnss/satellites.js';
import { systemOf } from '../gnss/systems.js';
import { GPS_MINUS_BDT_S, leapSeconds, SECONDS_PER_DAY } from '../gnss/time.js';
import { nominalEphemeris, REFERENCE_GPS_S } from './orbits.js';
import type { Scenario, SimulatedSystem } from './scenario.js';
import { SLOTS } from './slots.js';
import type { WrittenEphemeris } from './writers/navigation.js';

export interface Satellite {
  name: string;
  system: SimulatedSystem;
  block: string;
  generation: string;
  glonassChannel?: number;
  /** At the reference time of the orbits. */
  clockBiasS: number;
  clockDrift: number;
  groupDelayS: number;
}

const UPDATE_INTERVAL_S = { G: 7200, R: 1800, E: 3600, C: 3600, S: 240 };

/** A PRN that no vehicle held on that day is left out. */
export function satellitesOf({ seed, systems }: Scenario, day: number): Satellite[] {
  const table = builtInSatellites();
  return [...SLOTS.keys()].flatMap((name) => {
    const system = systems.find((letter) => letter === systemOf(name));
    const vehicle = table.vehicle(name, day);
    if (!system || !vehicle) return [];
    const { block, generation, glonassChannel } = vehicle;
    if (system === 'R' && !Number.isInteger(glonassChannel)) return [];
    const random = new Random(`${seed}/${name}/clock`);
    // SBAS clocks are steered, and their message has no group delay.
    const size = system === 'S' ? 0 : 1;
    const clockBiasS = size * random.between(-3e-4, 3e-4);
    const clockDrift = size * random.between(-1e-12, 1e-12);
    const groupDelayS = size * random.between(-1e-8, 1e-8);
    return [{ name, system, block, generation, glonassChannel, clockBiasS, clockDrift, groupDelayS }];
  });
}

export function ephemerisOf(satellite: Satellite, toeGpsS: number): WrittenEphemeris {
  const { name, clockDrift, groupDelayS, glonassChannel = NaN } = satellite;
  const clockBiasS = satellite.clockBiasS + clockDrift * (toeGpsS - REFERENCE_GPS_S);
  const ephemeris = { ...nominalEphemeris(name, toeGpsS), clockBiasS, clockDrift, groupDelayS };
  return ephemeris.kind === 'state' ? { ...ephemeris, channel: glonassChannel } : ephemeris;
}

/** What the satellite broadcasts in a day, on its own system's schedule, reaching both midnights. */
export function ephemeridesOf(satellite: Satellite, day: number): WrittenEphemeris[] {
  const startS = day * SECONDS_PER_DAY;
  const stepS = UPDATE_INTERVAL_S[satellite.system];
  const offsetS = { G: 0, R: leapSeconds(startS) - 900, E: 0, C: GPS_MINUS_BDT_S, S: 0 }[satellite.system];
  return Array.from({ length: SECONDS_PER_DAY / stepS + 1 }, (_, i) =>
    ephemerisOf(satellite, startS + offsetS + i * stepS),
  );
}
