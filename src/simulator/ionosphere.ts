/**
 * Electron density in three dimensions: Chapman E and F layers and a plasmasphere, ordered by the Sun and a tilted
 * dipole. The constants are round, plausible values for moderate solar activity, fitted to nothing.
 */
import { RAD_PER_DEG, type EcefM } from '../gnss/geodesy.js';
import { sunEcefM } from '../gnss/sun.js';
import { smoothStep } from './events.js';

const MEAN_RADIUS_M = 6_371_000;
export const PER_M2_PER_TECU = 1e16;

const POLE = [80.7 * RAD_PER_DEG, -72.7 * RAD_PER_DEG];
const DIPOLE = [Math.cos(POLE[0]) * Math.cos(POLE[1]), Math.cos(POLE[0]) * Math.sin(POLE[1]), Math.sin(POLE[0])];
const sinSquared = (degrees: number): number => Math.sin(degrees * RAD_PER_DEG) ** 2;
const [CREST, AURORA_FROM, AURORA_FULL] = [15, 50, 60].map(sinSquared);
/** The F layer follows the Sun two hours late. */
const LAG_S = 7200;
const FLARE_PEAK_M = 170e3;
const FLARE_SCALE_M = 35e3;
/** A Chapman layer's column is its peak density times its scale height times √(2πe). */
const CHAPMAN_COLUMN = Math.sqrt(2 * Math.PI * Math.E);

function chapman(heightM: number, peakM: number, scaleM: number): number {
  const z = (heightM - peakM) / scaleM;
  return z > 40 || z < -4 ? 0 : Math.exp(0.5 * (1 - z - Math.exp(-z)));
}

function unit([x, y, z]: EcefM): EcefM {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

/** The ellipsoid's distance from the centre, to about 30 m. */
export function groundRadiusM(sinLatitude: number): number {
  return 6_378_137 - 21_385 * sinLatitude * sinLatitude;
}

const auroralShare = (sinSquaredMagnetic: number): number =>
  smoothStep((sinSquaredMagnetic - AURORA_FROM) / (AURORA_FULL - AURORA_FROM));

/** 0 below 50° of magnetic latitude and 1 above 60°, in either hemisphere. */
export function auroralWeight(positionM: EcefM): number {
  const [x, y, z] = unit(positionM);
  return auroralShare((x * DIPOLE[0] + y * DIPOLE[1] + z * DIPOLE[2]) ** 2);
}

/** The ionosphere at one instant. `probe` leaves densities, in m⁻³, in fields so that it allocates nothing. */
export class Ionosphere {
  quiet = 0;
  /** The parts of the quiet F layer that a storm raises and lowers. */
  lowLatitudeF = 0;
  highLatitudeF = 0;
  /** A flare's layer, for 1 TECU at the subsolar point. */
  flare = 0;
  private readonly sun: EcefM;
  private readonly lateSun: EcefM;

  constructor(gpsS: number) {
    this.sun = unit(sunEcefM(gpsS));
    this.lateSun = unit(sunEcefM(gpsS - LAG_S));
  }

  probe(xM: number, yM: number, zM: number): void {
    const radiusM = Math.sqrt(xM * xM + yM * yM + zM * zM);
    const heightM = radiusM - groundRadiusM(zM / radiusM);
    const sinMagnetic = (xM * DIPOLE[0] + yM * DIPOLE[1] + zM * DIPOLE[2]) / radiusM;
    const magnetic = sinMagnetic * sinMagnetic;
    this.quiet = plasmasphere(radiusM, heightM, magnetic);
    this.lowLatitudeF = this.highLatitudeF = this.flare = 0;
    if (heightM > 3e6) return;

    const { sun, lateSun } = this;
    const late = (xM * lateSun[0] + yM * lateSun[1] + zM * lateSun[2]) / radiusM;
    const day = 0.5 + (0.6 * late) / Math.sqrt(late * late + 0.44);
    // The daytime fountain lifts the layer over the magnetic equator and piles it up in two crests.
    const fountain = day * Math.exp(-magnetic / CREST);
    const anomaly = 1 + fountain * ((1.9 * magnetic) / CREST - 0.1);
    const peak = 9e11 * (0.2 + 0.8 * day) * (1 - 0.5 * magnetic) * anomaly;
    const layerF = peak * chapman(heightM, 350e3 - 60e3 * day + 90e3 * fountain, 52e3 + 12e3 * day);
    this.highLatitudeF = layerF * auroralShare(magnetic);
    this.lowLatitudeF = layerF - this.highLatitudeF;

    const sunlit = Math.max(0, (xM * sun[0] + yM * sun[1] + zM * sun[2]) / radiusM);
    this.quiet += layerF + 1.3e11 * day * chapman(heightM, 115e3, 12e3);
    if (sunlit === 0) return;
    this.flare =
      (sunlit * PER_M2_PER_TECU * chapman(heightM, FLARE_PEAK_M, FLARE_SCALE_M)) / (CHAPMAN_COLUMN * FLARE_SCALE_M);
  }
}

/** Falls as r⁻², sets in around 800 km and ends softly at the field line L = 4: about 4 TECU over the equator. */
function plasmasphere(radiusM: number, heightM: number, sinSquaredMagnetic: number): number {
  const radii = radiusM / MEAN_RADIUS_M;
  const inside = fourthPower((4 * (1 - sinSquaredMagnetic)) / radii);
  const above = fourthPower(heightM / 800e3);
  return (1e10 * inside * inside * above) / (radii * radii * (1 + inside * inside) * (1 + above));
}

const fourthPower = (x: number): number => x * x * x * x;
