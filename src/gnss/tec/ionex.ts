/** Global maps of vertical TEC, as IONEX holds them. */
import type { Bias } from '../bias.js';

export interface IonexMap {
  utcS: number;
  heightKm: number;
  latitudesDeg: Float64Array;
  longitudesDeg: Float64Array;
  /** Latitude-major, NaN where missing. */
  vtecTecu: Float64Array;
  rmsTecu: Float64Array | undefined;
}

export interface Ionex {
  /** Who ran the program, as the header writes it (`AIUB` for CODE). */
  agency: string;
  maps: IonexMap[];
  biases: Bias[];
}
