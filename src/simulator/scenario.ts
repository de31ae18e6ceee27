/** What to simulate. Plain data, so that it can be stored as JSON or sent to a worker. */
import type { Geodetic } from '../gnss/geodesy.js';
import { SECONDS_PER_DAY, TICKS_PER_SECOND } from '../gnss/time.js';
import type { RinexVersion } from './writers/written.js';

export const SIMULATED_SYSTEMS = ['G', 'R', 'E', 'C', 'S'] as const;
export type SimulatedSystem = (typeof SIMULATED_SYSTEMS)[number];

/** Chances per epoch: for each signal, but `outage` (which starts one of 1 to 4 epochs) for each satellite. */
export interface FaultRates {
  missing: number;
  flagged: number;
  unflagged: number;
  outage: number;
}

export interface Station extends Geodetic {
  code: string;
  /** Default 3. RINEX 2.11 has no BeiDou and no L2C. */
  rinexVersion?: RinexVersion;
  /** Default true. */
  hatanaka?: boolean;
  /** `combined` (default) writes 2X and 5X, `pilot` 2L and 5Q. */
  tracking?: 'combined' | 'pilot';
  /** Background rates; those left out are drawn from the seed and are the same on every day. */
  rates?: Partial<FaultRates>;
}

/** An event that grows for `rampS` after its start, stays level, and fades in the last `rampS` before its end. */
export interface Plateau {
  startGpsS: number;
  endGpsS: number;
  rampS: number;
}

export interface Flare {
  kind: 'flare';
  startGpsS: number;
  riseS: number;
  /** Time constant of the exponential decay after the peak. */
  decayS: number;
  /** Added vertical TEC at the subsolar point. */
  peakTecu: number;
}

export interface Burst extends Plateau {
  kind: 'burst';
  /** Loss of SNR at the subsolar point. BeiDou's B3 takes the depth of L2. */
  depthDb: { L1: number; L2: number; L5: number };
}

export interface Storm extends Plateau {
  kind: 'storm';
  /** Fraction by which the F layer grows at low and middle latitudes. */
  enhancement: number;
  /** Fraction by which it shrinks at high latitudes. */
  depletion: number;
  /** At high latitudes, as are the slip rates. */
  rotiTecuPerMin: number;
  /** Added chance per epoch of a missing or flagged phase, on every band but L1, which gets a fifth of it. */
  slipRate: number;
  /** How many times that added chance is larger on legacy GPS blocks. Default 3. */
  legacyRatio?: number;
}

/** A step in power on GPS IIR-M and IIF. */
export interface FlexPower {
  kind: 'flex-power';
  startGpsS: number;
  endGpsS: number;
  /** Default +10. */
  pyDb?: number;
  /** Default −2.5. */
  caDb?: number;
}

/** A step of one receiver's clock, which lasts to the end of that day. */
export interface ClockJump {
  kind: 'clock-jump';
  station: string;
  gpsS: number;
  milliseconds: number;
  /** Some receivers keep the phase continuous. Default false. */
  codeOnly?: boolean;
}

export type SimulatedEvent = Flare | Burst | Storm | FlexPower | ClockJump;

export interface Scenario {
  seed: number;
  /** Days since 1970, as `parseDay` gives them. */
  days: number[];
  stations: Station[];
  systems: SimulatedSystem[];
  intervalS: number;
  /** The half-open part of each day that is recorded. Default [0, 24]. */
  hours?: [from: number, to: number];
  events: SimulatedEvent[];
}

export function eventsOf<Kind extends SimulatedEvent['kind']>(
  scenario: Scenario,
  kind: Kind,
): Extract<SimulatedEvent, { kind: Kind }>[] {
  return scenario.events.filter((event): event is Extract<SimulatedEvent, { kind: Kind }> => event.kind === kind);
}

export function stationOf({ stations }: Scenario, station: Station | string): Station {
  if (typeof station !== 'string') return station;
  const found = stations.filter(({ code }) => code === station);
  if (found.length !== 1)
    throw new RangeError(`Expected one station ${station} in the scenario, found ${found.length}.`);
  return found[0];
}

/** The recorded part of a day, in seconds into it and in whole ticks between epochs. */
export function spanOf({ hours = [0, 24], intervalS }: Scenario): { fromS: number; toS: number; stepTicks: number } {
  const [fromS, toS] = hours.map((hour) => Math.round(hour * 3600));
  if (!(fromS >= 0 && fromS < toS && toS <= SECONDS_PER_DAY)) {
    throw new RangeError(`Expected rising hours within 0 to 24, found ${hours.join(' to ')}.`);
  }
  if (!(intervalS >= 0.01)) throw new RangeError(`Expected an interval of at least 0.01 s, found ${intervalS}.`);
  return { fromS, toS, stepTicks: Math.round(intervalS * TICKS_PER_SECOND) };
}
