/** Where observations were made, and with what. */
import type { EcefM } from '../geodesy.js';
import type { Epoch, Track } from './track.js';

/** What a header says of the site and its equipment. Empty text is unknown. */
export interface Site {
  marker: string;
  markerNumber: string;
  /** MARKER TYPE, such as `GEODETIC` or `AIRBORNE`. */
  markerType?: string;
  receiver: string;
  receiverSerial: string;
  firmware: string;
  /** RTCM's reference station ID, where one log holds several. */
  stationId?: number;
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

/** Letters and digits only. Empty for what converters write when they do not know it. */
export function serialOf({ receiverSerial }: Site): string {
  return receiverSerial
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '')
    .replace(/^(0*|X+|UNK|UNKNOWN|NONE|NA)$/, '');
}

/** The best that a file offers to know its receiver again on another day. */
export function receiverKey(site: Site): string {
  const { marker, receiver, stationId, positionM } = site;
  return serialOf(site) || JSON.stringify([marker, receiver, stationId, positionM?.map(Math.round)]);
}
