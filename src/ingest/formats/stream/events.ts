/** What a receiver's stream says, whatever its format. */
import type { Site } from '../../../gnss/observations/site.js';
import { NO_FLAG, type Epoch, type TrackName } from '../../../gnss/observations/track.js';
import type { Ephemeris } from '../../../gnss/orbits/ephemeris.js';
import { SECONDS_PER_DAY, TICKS_PER_SECOND } from '../../../gnss/time.js';

/** One signal at one epoch, in the units of a `Track`. NaN is missing. */
export interface Measurement extends TrackName {
  code: number;
  phase: number;
  doppler: number;
  snr: number;
  lli: number;
  ssi: number;
}

export interface StreamEpoch extends Epoch {
  measurements: Measurement[];
}

export type StreamEvent = ({ epoch: StreamEpoch } | { ephemeris: Ephemeris } | { site: Partial<Site> }) & {
  /** RTCM's reference station ID, unless that is 0. */
  stationId?: number;
};

export interface StreamDecoder {
  /** Takes bytes cut anywhere, and returns what they complete. */
  push(bytes: Uint8Array): StreamEvent[];
  /** The stream has ended or broken off. Returns what was held back; more may be pushed afterwards. */
  flush(): StreamEvent[];
  /** What was left out so far, and why. */
  readonly losses: Losses;
}

export interface DecoderOptions {
  /** The day on which the stream starts, for one that does not say. */
  day?: number;
  /** The present. It settles week numbers that are given modulo 1024. */
  nowGpsS: () => number;
  /** The data may be arriving as it is measured, so nothing should be held back for long. */
  live?: boolean;
  /** For a GLONASS satellite whose channel the stream has not given. */
  glonassChannel?: (satellite: string, day: number) => number | undefined;
}

const MAX_CAUSES = 50;

/** Counts by cause, so that days of damage take no memory. */
export class Losses {
  readonly counts = new Map<string, number>();

  add(cause: string, count = 1): void {
    if (this.counts.size < MAX_CAUSES || this.counts.has(cause))
      this.counts.set(cause, (this.counts.get(cause) ?? 0) + count);
  }

  list(): string[] {
    return [...this.counts].map(([cause, count]) => `${cause}: ${count}`);
  }
}

export const UNDATED = 'left out because the stream does not give its week; pass --date YYYY-MM-DD';

export function blankSite(): Site {
  const texts = { marker: '', markerNumber: '', receiver: '', receiverSerial: '', firmware: '', antenna: '' };
  return { ...texts, snrUnit: 'DBHZ', glonassChannels: {}, simulated: false };
}

export function amendSite(site: Site, news: Partial<Site>): Site {
  return { ...site, ...news, glonassChannels: { ...site.glonassChannels, ...news.glonassChannels } };
}

const thousandths = (value: number): number => Math.round(value * 1000) / 1000;

/** Rounded as RINEX rounds, so that a log and its conversion merge without a seam. Undefined if all is missing. */
export function measurement(
  satellite: string,
  signal: string,
  values: Pick<Measurement, 'code' | 'phase' | 'doppler' | 'snr' | 'lli'>,
): Measurement | undefined {
  const [code, phase, doppler, snr] = [values.code, values.phase, values.doppler, values.snr].map(thousandths);
  if (Number.isNaN(code) && Number.isNaN(phase) && Number.isNaN(doppler) && Number.isNaN(snr)) return undefined;
  const lli = Number.isNaN(phase) || values.lli === 0 ? NO_FLAG : values.lli;
  return { satellite, signal, inferred: false, code, phase, doppler, snr, lli, ssi: NO_FLAG };
}

/** Both formats stamp whole milliseconds. */
export function epochAt(gpsS: number, measurements: Measurement[], complete: boolean): StreamEpoch {
  const ms = Math.round(gpsS * 1000);
  const day = Math.floor(ms / (SECONDS_PER_DAY * 1000));
  const ticks = (ms - day * SECONDS_PER_DAY * 1000) * (TICKS_PER_SECOND / 1000);
  return { day, ticks, powerFailure: false, clockOffsetS: NaN, complete, measurements };
}
