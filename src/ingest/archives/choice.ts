/** Which stations to take: regions, and an order in which any first few are well spread. */
import { UsageError } from '../../base/errors.js';
import { distanceM, Horizon, toEcefM, type EcefM } from '../../gnss/geodesy.js';
import { solarZenithDeg } from '../../gnss/sun.js';
import type { KnownStation } from './positions.js';

/** Degrees. It runs east from `west`, across the date line if need be. */
export type Box = [south: number, north: number, west: number, east: number];

const REGIONS: Record<string, Box> = {
  africa: [-36, 35, -26, 58],
  antarctic: [-90, -60, -180, 180],
  arctic: [60, 90, -180, 180],
  asia: [-11, 78, 34, 180],
  australia: [-45, -10, 112, 154],
  equatorial: [-20, 20, -180, 180],
  europe: [35, 82, -32, 45],
  'north-america': [13, 84, -170, -45],
  oceania: [-55, 23, 112, -105],
  'south-america': [-56, 13, -92, -34],
};

export function parseRegion(text: string): Box {
  if (Object.hasOwn(REGIONS, text.toLowerCase())) return REGIONS[text.toLowerCase()];
  const box = text.split(',').map((part) => (part.trim() ? Number(part) : NaN));
  const [south, north, ...longitudes] = box;
  const isBox = box.length === 4 && -90 <= south && south < north && north <= 90;
  if (isBox && longitudes.every((degrees) => Math.abs(degrees) <= 360)) return box as Box;
  const names = Object.keys(REGIONS).join(', ');
  throw new UsageError(`--region: expected SOUTH,NORTH,WEST,EAST in degrees, or one of ${names}; found '${text}'.`);
}

export function inBox({ latitudeDeg, longitudeDeg }: KnownStation, [south, north, west, east]: Box): boolean {
  const eastOfWest = (degrees: number): number => (degrees - west + 720) % 360;
  return (
    south <= latitudeDeg && latitudeDeg <= north && (east - west >= 360 || eastOfWest(longitudeDeg) <= eastOfWest(east))
  );
}

const placeOf = (station: KnownStation): EcefM => toEcefM({ ...station, heightM: 0 });

/** Farthest-point order (Gonzalez 1985): each next station is the one farthest from all before it. */
function spread(stations: KnownStation[]): string[] {
  const rest = stations.map((station) => ({ code: station.code, placeM: placeOf(station), gapM: Infinity }));
  const order: string[] = [];
  while (rest.length > 0) {
    const farthest = rest.reduce((best, { gapM }, index) => (gapM > rest[best].gapM ? index : best), 0);
    const [next] = rest.splice(farthest, 1);
    order.push(next.code);
    for (const each of rest) each.gapM = Math.min(each.gapM, distanceM(each.placeM, next.placeM));
  }
  return order;
}

/** The flare pages look at solar zenith angles below this. */
const HIGH_SUN_DEG = 60;

/**
 * Stations of unknown position come last, in the order given. For a flare, the Sun is highest at the first station,
 * a high Sun comes before a low one, and the night side is left out.
 */
export function orderStations(codes: string[], known: Map<string, KnownStation>, sunlitAtGpsS?: number): string[] {
  const placed = codes.toSorted().flatMap((code) => known.get(code) ?? []);
  const unplaced = codes.filter((code) => !known.has(code));
  if (sunlitAtGpsS === undefined) return [...spread(placed), ...unplaced];
  const bySun = placed
    .map((station) => ({ ...station, zenithDeg: solarZenithDeg(new Horizon(placeOf(station)), sunlitAtGpsS) }))
    .sort((a, b) => a.zenithDeg - b.zenithDeg);
  const between = (fromDeg: number, toDeg: number): string[] =>
    spread(bySun.filter(({ zenithDeg }) => fromDeg <= zenithDeg && zenithDeg < toDeg));
  return [...between(0, HIGH_SUN_DEG), ...between(HIGH_SUN_DEG, 90), ...unplaced];
}
