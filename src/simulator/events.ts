/** How strong each event is at a time and a station. */
import { Horizon, RAD_PER_DEG, toEcefM } from '../gnss/geodesy.js';
import { solarZenithDeg } from '../gnss/sun.js';
import { eventsOf, stationOf, type Burst, type Flare, type Plateau, type Scenario, type Station } from './scenario.js';

export type BurstBand = keyof Burst['depthDb'];

/** From 0 to 1 as x goes from 0 to 1, level at both ends. */
export function smoothStep(x: number): number {
  return x <= 0 ? 0 : x >= 1 ? 1 : x * x * (3 - 2 * x);
}

export function plateauStrength({ startGpsS, endGpsS, rampS }: Plateau, gpsS: number): number {
  if (gpsS < startGpsS || gpsS >= endGpsS) return 0;
  return rampS > 0 ? smoothStep(Math.min(gpsS - startGpsS, endGpsS - gpsS) / rampS) : 1;
}

export function flareStrength({ startGpsS, riseS, decayS }: Flare, gpsS: number): number {
  const sinceS = gpsS - startGpsS;
  if (sinceS <= 0) return 0;
  return sinceS < riseS ? smoothStep(sinceS / riseS) : Math.exp((riseS - sinceS) / decayS);
}

/**
 * The loss of SNR to radio bursts. Solar noise adds to the receiver's own through an antenna whose gain falls as
 * cos² of the solar zenith χ: depth = 10 log₁₀(1 + (10^(D/10) − 1) cos² χ), with D the subsolar depth at that time.
 */
export function burstDepthDb(scenario: Scenario, station: Station | string, band: string, gpsS: number): number {
  const key = band === 'B3' ? 'L2' : band;
  if (key !== 'L1' && key !== 'L2' && key !== 'L5') throw new RangeError(`Expected L1, L2, L5 or B3, found ${band}.`);
  const site = stationOf(scenario, station);
  let noise = 0;
  for (const burst of eventsOf(scenario, 'burst')) {
    noise += 10 ** ((burst.depthDb[key] * plateauStrength(burst, gpsS)) / 10) - 1;
  }
  if (noise === 0) return 0;
  const cosZenith = Math.cos(solarZenithDeg(new Horizon(toEcefM(site)), gpsS) * RAD_PER_DEG);
  return 10 * Math.log10(1 + noise * Math.max(0, cosZenith) ** 2);
}

/** The change of power on C/A and P(Y) of the blocks that have flex power. */
export function flexPowerDb(scenario: Scenario, gpsS: number): { caDb: number; pyDb: number } {
  const active = eventsOf(scenario, 'flex-power').find((event) => gpsS >= event.startGpsS && gpsS < event.endGpsS);
  return active ? { caDb: active.caDb ?? -2.5, pyDb: active.pyDb ?? 10 } : { caDb: 0, pyDb: 0 };
}
