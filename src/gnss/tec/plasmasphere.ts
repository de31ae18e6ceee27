/** The electron content of a dipole plasmasphere along a straight ray. docs/tec.md gives each constant's origin. */
import { RAD_PER_DEG } from '../geodesy.js';
import { EARTH_RADIUS_KM, type Place } from '../pierce.js';

/** Electrons per cm³ on the field line `shell` (L), given the sine of the magnetic latitude. */
export type Density = (shell: number, sinLatitude: number) => number;

/** Carpenter and Anderson (1992): the equatorial density, here taken to hold along the field line. */
export const carpenterAnderson: Density = (shell) => Math.exp(Math.LN10 * (3.9043 - 0.3145 * shell));

/** Ozhogin, Tu, Song and Reinisch (2012), from IMAGE soundings: it rises towards the field line's feet. */
export const ozhogin: Density = (shell, sinLatitude) => {
  const along = Math.asin(Math.abs(sinLatitude)) / Math.acos(1 / Math.sqrt(shell));
  const root = Math.sqrt(Math.cos((Math.PI / 2) * Math.min(0.99, 1.01 * along)));
  return Math.exp(Math.LN10 * (4.4693 - 0.4903 * shell)) / (root * Math.sqrt(root));
};

/** IGRF's geomagnetic north pole of 2015. It moves by half a degree in a decade. */
const POLE: Place = { latitudeDeg: 80.3, longitudeDeg: -72.6 };
const PLASMAPAUSE = 4.5;
const BASE = 1 + 1000 / EARTH_RADIUS_KM;
const TOP = 1 + 20_200 / EARTH_RADIUS_KM;
const STEPS = 14;
/** Steps of equal ratio in radius, in Earth radii: edges at even places and middles at odd ones. */
const RADII = Float64Array.from({ length: 2 * STEPS + 1 }, (_, i) => BASE * (TOP / BASE) ** (i / (2 * STEPS)));
const TECU_PER_CM3_RADIUS = (1e6 * EARTH_RADIUS_KM * 1e3) / 1e16;

export class Plasmasphere {
  /** The dipole axis as the station sees it. */
  private readonly east: number;
  private readonly north: number;
  private readonly up: number;

  constructor(
    { latitudeDeg, longitudeDeg }: Place,
    private readonly density: Density,
  ) {
    const [latitude, pole] = [latitudeDeg * RAD_PER_DEG, POLE.latitudeDeg * RAD_PER_DEG];
    const apart = (POLE.longitudeDeg - longitudeDeg) * RAD_PER_DEG;
    this.east = Math.cos(pole) * Math.sin(apart);
    this.north = Math.cos(latitude) * Math.sin(pole) - Math.sin(latitude) * Math.cos(pole) * Math.cos(apart);
    this.up = Math.sin(latitude) * Math.sin(pole) + Math.cos(latitude) * Math.cos(pole) * Math.cos(apart);
  }

  slantTecu(azimuthDeg: number, elevationDeg: number): number {
    const [sin, cos] = [Math.sin(elevationDeg * RAD_PER_DEG), Math.cos(elevationDeg * RAD_PER_DEG)];
    const level = this.east * Math.sin(azimuthDeg * RAD_PER_DEG) + this.north * Math.cos(azimuthDeg * RAD_PER_DEG);
    const towardsPole = cos * level + sin * this.up;
    const rangeTo = (radius: number): number => Math.sqrt(radius * radius - cos * cos) - sin;
    let column = 0;
    for (let i = 1; i < RADII.length; i += 2) {
      const sinLatitude = (this.up + rangeTo(RADII[i]) * towardsPole) / RADII[i];
      const shell = RADII[i] / (1 - sinLatitude * sinLatitude);
      // The plasmapause wanders by about one L, so its edge is a ramp.
      const inside = Math.min(1, PLASMAPAUSE + 0.5 - shell);
      if (inside <= 0) continue;
      column += inside * this.density(shell, sinLatitude) * (rangeTo(RADII[i + 1]) - rangeTo(RADII[i - 1]));
    }
    return column * TECU_PER_CM3_RADIUS;
  }

  get verticalTecu(): number {
    return this.slantTecu(0, 90);
  }
}
