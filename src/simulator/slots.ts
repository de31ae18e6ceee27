/** Nominal constellations: the real PRNs, heights and inclinations, in evenly spaced slots that are not the real ones. */
import { RAD_PER_DEG } from '../gnss/geodesy.js';
import { satelliteName } from '../gnss/systems.js';
import type { SimulatedSystem } from './scenario.js';

/** Where a satellite is at the reference time of the orbits. */
export interface Slot {
  radiusM: number;
  /** 0 is geostationary, above the longitude `nodeRad`. */
  inclinationRad: number;
  /** Earth-fixed longitude of the ascending node. */
  nodeRad: number;
  /** Mean angle from that node. */
  alongRad: number;
}

const TURN_RAD = 2 * Math.PI;
/** Where gravity, with J2, balances the Earth's turn; Kepler's law alone gives 522 m less. */
const GEOSTATIONARY_RADIUS_M = 42_164_695;

/** In slot order, chosen so that the eight legacy satellites of mid-2021 are spread over the sky. */
const GPS_PRNS = [
  1, 3, 2, 4, 5, 13, 6, 7, 8, 16, 9, 10, 11, 19, 12, 14, 20, 15, 17, 18, 23, 24, 25, 21, 26, 22, 28, 27, 29, 30, 31, 32,
];

const numbers = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

function walker(
  system: SimulatedSystem,
  prns: number[],
  planes: number,
  radiusM: number,
  inclinationDeg: number,
): [string, Slot][] {
  return prns.map((prn, index) => {
    const plane = index % planes;
    const inPlane = Math.ceil((prns.length - plane) / planes);
    // The radius turns each constellation by its own angle, so that they do not line up.
    const nodeRad = (TURN_RAD * plane) / planes + (radiusM % 7);
    const alongRad = TURN_RAD * (Math.floor(index / planes) / inPlane + plane / prns.length);
    return [satelliteName(system, prn), { radiusM, inclinationRad: inclinationDeg * RAD_PER_DEG, nodeRad, alongRad }];
  });
}

/** The ground track is a point, or a figure of eight, at the given longitude. */
function synchronous(satellite: string, longitudeDeg: number, inclinationDeg = 0, alongDeg = 0): [string, Slot] {
  const [inclinationRad, nodeRad, alongRad] = [inclinationDeg, longitudeDeg - alongDeg, alongDeg].map(
    (degrees) => degrees * RAD_PER_DEG,
  );
  return [satellite, { radiusM: GEOSTATIONARY_RADIUS_M, inclinationRad, nodeRad, alongRad }];
}

export const SLOTS: ReadonlyMap<string, Slot> = new Map([
  ...walker('G', GPS_PRNS, 6, 26_560_000, 55),
  ...walker('R', numbers(1, 24), 3, 25_508_000, 64.8),
  ...walker(
    'E',
    [...numbers(1, 5), 7, 8, 9, 11, 12, 13, 15, 19, 21, ...numbers(24, 27), 30, 31, 33, 36],
    3,
    29_600_000,
    56,
  ),
  synchronous('C01', 140),
  synchronous('C02', 80),
  synchronous('C06', 118, 55, 0),
  synchronous('C07', 118, 55, 120),
  synchronous('C08', 118, 55, 240),
  ...walker('C', [11, 12, 14, ...numbers(19, 30), ...numbers(32, 37)], 3, 27_906_000, 55),
  synchronous('S23', 31.5),
  synchronous('S31', -117),
  synchronous('S37', 127),
]);
