/** WGS 84 positions and the direction from one to another. */

/** Earth-centred, Earth-fixed metres. */
export type EcefM = readonly [x: number, y: number, z: number];

export interface Geodetic {
  latitudeDeg: number;
  longitudeDeg: number;
  heightM: number;
}

export const RAD_PER_DEG = Math.PI / 180;
export const EARTH_ROTATION_RAD_S = 7.2921151467e-5;

const SEMI_MAJOR_AXIS_M = 6_378_137;
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

function primeVerticalRadiusM(sinLatitude: number): number {
  return SEMI_MAJOR_AXIS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLatitude ** 2);
}

export function toEcefM({ latitudeDeg, longitudeDeg, heightM }: Geodetic): EcefM {
  const [latitude, longitude] = [latitudeDeg * RAD_PER_DEG, longitudeDeg * RAD_PER_DEG];
  const radiusM = primeVerticalRadiusM(Math.sin(latitude));
  const fromAxisM = (radiusM + heightM) * Math.cos(latitude);
  const z = (radiusM * (1 - ECCENTRICITY_SQUARED) + heightM) * Math.sin(latitude);
  return [fromAxisM * Math.cos(longitude), fromAxisM * Math.sin(longitude), z];
}

export function toGeodetic([x, y, z]: EcefM): Geodetic {
  const fromAxisM = Math.hypot(x, y);
  // Iterating on z + N e² sin φ stays well-conditioned at the poles.
  let liftedZ = z;
  let radiusM = SEMI_MAJOR_AXIS_M;
  for (let step = 0; step < 8; step++) {
    const sinLatitude = liftedZ / Math.hypot(fromAxisM, liftedZ);
    radiusM = primeVerticalRadiusM(sinLatitude);
    liftedZ = z + radiusM * ECCENTRICITY_SQUARED * sinLatitude;
  }
  return {
    latitudeDeg: Math.atan2(liftedZ, fromAxisM) / RAD_PER_DEG,
    longitudeDeg: Math.atan2(y, x) / RAD_PER_DEG,
    heightM: Math.hypot(fromAxisM, liftedZ) - radiusM,
  };
}

export function distanceM(a: EcefM, b: EcefM): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** A station's east, north and up axes. `aim` leaves its result in fields so that a hot loop allocates nothing. */
export class Horizon {
  eastM = 0;
  northM = 0;
  upM = 0;
  private readonly sinLatitude: number;
  private readonly cosLatitude: number;
  private readonly sinLongitude: number;
  private readonly cosLongitude: number;

  constructor(readonly originM: EcefM) {
    const { latitudeDeg, longitudeDeg } = toGeodetic(originM);
    this.sinLatitude = Math.sin(latitudeDeg * RAD_PER_DEG);
    this.cosLatitude = Math.cos(latitudeDeg * RAD_PER_DEG);
    this.sinLongitude = Math.sin(longitudeDeg * RAD_PER_DEG);
    this.cosLongitude = Math.cos(longitudeDeg * RAD_PER_DEG);
  }

  aim(xM: number, yM: number, zM: number): this {
    const dx = xM - this.originM[0];
    const dy = yM - this.originM[1];
    const dz = zM - this.originM[2];
    const outward = this.cosLongitude * dx + this.sinLongitude * dy;
    this.eastM = this.cosLongitude * dy - this.sinLongitude * dx;
    this.northM = this.cosLatitude * dz - this.sinLatitude * outward;
    this.upM = this.cosLatitude * outward + this.sinLatitude * dz;
    return this;
  }

  /** Clockwise from north, 0 to 360. */
  get azimuthDeg(): number {
    const degrees = Math.atan2(this.eastM, this.northM) / RAD_PER_DEG;
    return degrees < 0 ? degrees + 360 : degrees;
  }

  get elevationDeg(): number {
    return Math.atan2(this.upM, Math.sqrt(this.eastM * this.eastM + this.northM * this.northM)) / RAD_PER_DEG;
  }
}
