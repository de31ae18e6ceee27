/** A station's lasting character, and the conditions that all its channels share at an epoch. */
import { Random } from '../base/random.js';
import { toEcefM, type EcefM } from '../gnss/geodesy.js';
import { dayOf } from '../gnss/time.js';
import { burstDepthDb, flexPowerDb, plateauStrength, type BurstBand } from './events.js';
import { auroralWeight } from './ionosphere.js';
import { eventsOf, type FaultRates, type Scenario, type Station } from './scenario.js';
import { disturbanceAt, type Disturbance } from './tec.js';

export interface Site {
  station: Station;
  positionM: EcefM;
  auroral: number;
  rates: FaultRates;
  gainDb: number;
  /** Height of the antenna over the ground that reflects into it. */
  reflectorM: number;
  zenithTroposphereM: number;
  clockPhaseRad: number;
}

export function siteOf({ seed }: Scenario, station: Station): Site {
  const random = new Random(`${seed}/${station.code}/site`);
  const around = (typical: number): number => typical * 3 ** random.between(-1, 1);
  const positionM = toEcefM(station);
  const drawn = { missing: around(4e-4), flagged: around(3e-4), unflagged: around(5e-5), outage: around(1e-4) };
  return {
    station,
    positionM,
    auroral: auroralWeight(positionM),
    rates: { ...drawn, ...station.rates },
    gainDb: random.between(-1.5, 1.5),
    reflectorM: random.between(1.2, 2),
    zenithTroposphereM: 2.42 * Math.exp(-station.heightM / 7600),
    clockPhaseRad: random.between(0, 2 * Math.PI),
  };
}

export interface Conditions {
  gpsS: number;
  disturbance: Disturbance;
  burstDb: Record<BurstBand, number>;
  flexPower: { caDb: number; pyDb: number };
  stormSlipRate: number;
  legacyStormSlipRate: number;
  /** Receiver clock minus GPS time, and the part of it that shows in the phase. */
  clockS: number;
  phaseClockS: number;
}

export function conditionsAt(scenario: Scenario, site: Site, gpsS: number): Conditions {
  const depthDb = (band: BurstBand): number => burstDepthDb(scenario, site.station, band, gpsS);
  const steeredS = 5e-8 * Math.sin(gpsS / 3000 + site.clockPhaseRad);
  const conditions = {
    gpsS,
    disturbance: disturbanceAt(scenario, site.auroral, gpsS),
    burstDb: { L1: depthDb('L1'), L2: depthDb('L2'), L5: depthDb('L5') },
    flexPower: flexPowerDb(scenario, gpsS),
    stormSlipRate: 0,
    legacyStormSlipRate: 0,
    clockS: steeredS,
    phaseClockS: steeredS,
  };
  for (const storm of eventsOf(scenario, 'storm')) {
    const rate = storm.slipRate * site.auroral * plateauStrength(storm, gpsS);
    conditions.stormSlipRate += rate;
    conditions.legacyStormSlipRate += rate * (storm.legacyRatio ?? 3);
  }
  for (const jump of eventsOf(scenario, 'clock-jump')) {
    if (jump.station !== site.station.code || gpsS < jump.gpsS || dayOf(gpsS) !== dayOf(jump.gpsS)) continue;
    conditions.clockS += jump.milliseconds / 1000;
    if (!jump.codeOnly) conditions.phaseClockS += jump.milliseconds / 1000;
  }
  return conditions;
}
