/** What orbit files say. All times are GPS time, whatever scale the file used. */

interface Broadcast {
  satellite: string;
  /** Navigation message as RINEX 4 names it (`LNAV`, `INAV`, `D1`, `FDMA`, `SBAS`); inferred for older files. */
  message: string;
  /** Reference time of the orbit. */
  toeGpsS: number;
  /** Reference time of the clock polynomial. */
  tocGpsS: number;
  /** Satellite clock minus system time, as a polynomial in seconds from `tocGpsS`. */
  clockBiasS: number;
  clockDrift: number;
  clockDriftRate: number;
  /** The health word as written, NaN if blank; its meaning depends on system and message. */
  health: number;
}

/** GPS, Galileo, BeiDou, QZSS and NavIC (IS-GPS-200 table 20-III). Angles in radians. */
export interface KeplerEphemeris extends Broadcast {
  kind: 'kepler';
  sqrtA: number;
  /** Civil navigation messages only; otherwise 0. */
  aDotMS: number;
  eccentricity: number;
  i0: number;
  iDot: number;
  omega0: number;
  omegaDot: number;
  omega: number;
  m0: number;
  deltaN: number;
  /** Civil navigation messages only; otherwise 0. */
  deltaNDot: number;
  cuc: number;
  cus: number;
  crc: number;
  crs: number;
  cic: number;
  cis: number;
}

/** GLONASS and SBAS: an Earth-fixed state vector in metres and seconds. */
export interface StateEphemeris extends Broadcast {
  kind: 'state';
  x: number;
  y: number;
  z: number;
  vx: number;
  vy: number;
  vz: number;
  ax: number;
  ay: number;
  az: number;
  /** GLONASS FDMA frequency channel, −7 to 13; otherwise NaN. */
  channel: number;
}

export type Ephemeris = KeplerEphemeris | StateEphemeris;

/** One satellite's positions from one SP3 file, in time order. Epochs with no position are left out. */
export interface PreciseTrack {
  satellite: string;
  gpsS: Float64Array;
  xM: Float64Array;
  yM: Float64Array;
  zM: Float64Array;
  /** NaN where the file has none. */
  clockS: Float64Array;
}
