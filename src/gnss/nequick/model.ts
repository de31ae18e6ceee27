/** NeQuick G at one month, hour and effective ionisation level. */
import { RAD_PER_DEG } from '../geodesy.js';
import type { Place } from '../pierce.js';
import { CcirMap, modipDeg } from './maps.js';
import { join, Profile } from './profile.js';

export interface Moment {
  /** From 1. */
  month: number;
  hourUt: number;
  /** That month's coefficients. */
  ccir: ArrayLike<number>;
  modip: ArrayLike<number>;
}

export const HIGHEST_LEVEL_SFU = 400;
/** The level of sunspot number 0. */
export const QUIET_LEVEL_SFU = 63.7;
const TWILIGHT_ZENITH_DEG = 86.23292796211615;
const SEASONS = [-1, -1, 0, 0, 1, 1, 1, 1, 0, 0, -1, -1];

/** The level Az that Galileo's three broadcast coefficients give at a receiver. */
export function broadcastLevelSfu([a0, a1, a2]: readonly number[], receiverModipDeg: number): number {
  if (a0 === 0 && a1 === 0 && a2 === 0) return QUIET_LEVEL_SFU;
  return Math.max(0, Math.min(HIGHEST_LEVEL_SFU, a0 + a1 * receiverModipDeg + a2 * receiverModipDeg ** 2));
}

/** In the middle of the month. */
function solarDeclinationRad({ month, hourUt }: Moment): number {
  const anomaly = (0.9856 * (30.5 * month - 15 + (18 - hourUt) / 24) - 3.289) * RAD_PER_DEG;
  const longitude = anomaly + (1.916 * Math.sin(anomaly) + 0.02 * Math.sin(2 * anomaly) + 282.634) * RAD_PER_DEG;
  return Math.asin(0.39782 * Math.sin(longitude));
}

export class NeQuick {
  private readonly sunspots: number;
  private readonly declinationRad: number;
  private readonly foF2: CcirMap;
  private readonly m3000: CcirMap;

  constructor(
    private readonly moment: Moment,
    readonly levelSfu: number,
  ) {
    this.sunspots = Math.sqrt(167_273 + (levelSfu - QUIET_LEVEL_SFU) * 1123.6) - 408.99;
    this.declinationRad = solarDeclinationRad(moment);
    this.foF2 = new CcirMap(moment.ccir, 'foF2', moment.hourUt, this.sunspots);
    this.m3000 = new CcirMap(moment.ccir, 'M3000', moment.hourUt, this.sunspots);
  }

  profileAt(place: Place): Profile {
    const modip = modipDeg(this.moment.modip, place);
    const peaks = {
      foEMhz: this.foEMhz(place),
      foF2Mhz: this.foF2.at(place, modip),
      m3000: Math.max(1, this.m3000.at(place, modip)),
    };
    return new Profile(peaks, this.moment.month, this.sunspots);
  }

  private foEMhz({ latitudeDeg, longitudeDeg }: Place): number {
    const latitude = latitudeDeg * RAD_PER_DEG;
    const hourAngle = (15 * (this.moment.hourUt - 12) + longitudeDeg) * RAD_PER_DEG;
    const cosZenith =
      Math.sin(latitude) * Math.sin(this.declinationRad) +
      Math.cos(latitude) * Math.cos(this.declinationRad) * Math.cos(hourAngle);
    const zenithDeg = Math.acos(Math.max(-1, Math.min(1, cosZenith))) / RAD_PER_DEG;
    const nightDeg = 90 - 0.24 * Math.exp(20 - 0.2 * zenithDeg);
    const effectiveDeg = join(nightDeg, zenithDeg, 12, zenithDeg - TWILIGHT_ZENITH_DEG);
    const season = SEASONS[this.moment.month - 1] * Math.tanh(0.15 * latitudeDeg);
    const sunlight = Math.sqrt(this.levelSfu) * Math.cos(effectiveDeg * RAD_PER_DEG) ** 0.6;
    return Math.sqrt((1.112 - 0.019 * season) ** 2 * sunlight + 0.49);
  }
}
