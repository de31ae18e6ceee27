import { RAD_PER_DEG } from '../gnss/geodesy.js';
import { parseDay, parseTime } from '../gnss/time.js';
import { SIMULATED_SYSTEMS, type Scenario, type SimulatedEvent, type Station } from './scenario.js';

const MAX_STATIONS = 1000;

/** Latitude and longitude, ordered so that even the first three hold a sunlit, an auroral and a night-side station. */
const SITES = [
  [28, 10],
  [68, 21],
  [-31, 146],
  [47, 14],
  [-24, 26],
  [37, -117],
  [3, 33],
  [-11, -74],
  [65, -150],
  [20, 77],
  [58, -97],
  [-68, 112],
];

/** Further sites follow a low-discrepancy sequence, which covers the sphere evenly at any length. */
function siteOf(index: number): number[] {
  if (index < SITES.length) return SITES[index];
  const latitudeDeg = Math.asin(1.98 * ((index * 0.7548776662) % 1) - 0.99) / RAD_PER_DEG;
  return [latitudeDeg, 360 * ((index * 0.569840291) % 1) - 180];
}

function demoStation(index: number): Station {
  const number = index + 1;
  const [latitudeDeg, longitudeDeg] = siteOf(index);
  return {
    code: number < 100 ? `SM${String(number).padStart(2, '0')}` : `Z${String(number % 1000).padStart(3, '0')}`,
    latitudeDeg,
    longitudeDeg,
    heightM: 50 + ((index * 137) % 700),
    rinexVersion: number % 6 === 5 ? 2 : number % 6 === 4 ? 4 : 3,
    tracking: number % 4 === 0 ? 'pilot' : 'combined',
  };
}

function demoEvents(): SimulatedEvent[] {
  const between = (start: string, end: string): { startGpsS: number; endGpsS: number } => ({
    startGpsS: parseTime(start),
    endGpsS: parseTime(end),
  });
  return [
    { kind: 'flare', startGpsS: parseTime('2021-06-20T11:00'), riseS: 360, decayS: 1800, peakTecu: 5 },
    {
      kind: 'burst',
      ...between('2021-06-20T11:02', '2021-06-20T11:38'),
      rampS: 180,
      depthDb: { L1: 10, L2: 18, L5: 14 },
    },
    { kind: 'flex-power', ...between('2021-06-20T18:00', '2021-06-20T20:00') },
    {
      kind: 'storm',
      ...between('2021-06-21T06:00', '2021-06-21T22:00'),
      rampS: 7200,
      enhancement: 0.6,
      depletion: 0.35,
      rotiTecuPerMin: 1.5,
      slipRate: 0.015,
      legacyRatio: 3,
    },
  ];
}

/** A quiet day, a flare with a radio burst, and a storm, on dates when the real Sun was quiet (Kp under 3). */
export function demoScenario({
  seed = 1,
  stations = SITES.length,
}: { seed?: number; stations?: number } = {}): Scenario {
  if (!Number.isInteger(stations) || stations < 1 || stations > MAX_STATIONS) {
    throw new RangeError(`Expected 1 to ${MAX_STATIONS} stations, found ${stations}.`);
  }
  return {
    seed,
    days: ['2021-06-19', '2021-06-20', '2021-06-21'].map(parseDay),
    stations: Array.from({ length: stations }, (_, index) => demoStation(index)),
    systems: [...SIMULATED_SYSTEMS],
    intervalS: 30,
    events: demoEvents(),
  };
}
