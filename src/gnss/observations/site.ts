/** Where observations were made, and with what. */
import type { EcefM } from '../geodesy.js';
import type { Epoch, Track } from './track.js';

/** What a header says of the site and its equipment. Empty text is unknown. */
export interface Site {
  marker: string;
  markerNumber: string;
  receiver: string;
  receiverSerial: string;
  firmware: string;
  antenna: string;
  positionM?: EcefM;
  /** SIGNAL STRENGTH UNIT, such as `DBHZ`. */
  snrUnit: string;
  glonassChannels: Record<string, number>;
  simulated: boolean;
}

/** The part of a file that one site recorded with one receiver, in the file's order. */
export interface Segment {
  site: Site;
  epochs: Epoch[];
  tracks: Track[];
}

/** Positions further apart than this are different sites. */
export const SAME_SITE_M = 1000;
