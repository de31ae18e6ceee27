/** RTCM 3, from bytes to epochs, ephemerides and the station's description. */
import { noonOf } from '../stream/calendar.js';
import { Losses, UNDATED, type DecoderOptions, type StreamDecoder, type StreamEvent } from '../stream/events.js';
import { DAMAGE, Framer, type Frame } from '../stream/framer.js';
import type { ObservationMessage } from './cell.js';
import { Dating } from './dating.js';
import { readEphemeris, type EphemerisMessage } from './ephemerides.js';
import { Epochs } from './epochs.js';
import { Bits, measureRtcm } from './frame.js';
import { LEGACY_TYPES, readLegacy } from './legacy.js';
import { msmLevel, readMsm } from './msm.js';
import { readDateGpsS, readSite } from './station.js';

/** Messages kept while the week is unknown: a quarter of an hour or more at 1 Hz. */
const MAX_HELD = 8000;
const AMBIGUOUS_LEGACY = [1001, 1003, 1009, 1011];

export const isObservationType = (type: number): boolean =>
  msmLevel(type) > 0 || LEGACY_TYPES.includes(type) || AMBIGUOUS_LEGACY.includes(type);

type Timed = ObservationMessage | EphemerisMessage | 'damage' | 'end';

export class RtcmDecoder implements StreamDecoder {
  readonly losses = new Losses();
  private readonly framer = new Framer(measureRtcm);
  private readonly dating: Dating;
  private readonly epochs: Epochs;
  private readonly held: Timed[] = [];

  constructor(private readonly options: DecoderOptions) {
    this.dating = new Dating(options);
    this.epochs = new Epochs(options, this.losses);
  }

  push(bytes: Uint8Array): StreamEvent[] {
    return this.framer.push(bytes).flatMap((frame) => this.take(frame));
  }

  flush(): StreamEvent[] {
    const events = this.framer.push(new Uint8Array(), true).flatMap((frame) => this.take(frame));
    if (this.framer.skipped > 0) this.losses.add(DAMAGE, this.framer.skipped);
    this.framer.skipped = 0;
    return [...events, ...this.release(true), ...this.epochs.close()];
  }

  private take({ bytes, skipped }: Frame): StreamEvent[] {
    const bits = new Bits(bytes);
    if (skipped > 0) {
      this.losses.add(DAMAGE, skipped);
      this.held.push('damage');
    }
    try {
      const site = readSite(bits);
      if (site) return [{ site }];
      this.read(bits);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.losses.add(`messages ${bits.type} too short for their content`);
    }
    return this.release(this.held.length >= MAX_HELD);
  }

  private read(bits: Bits): void {
    const { dating, options, losses } = this;
    if (msmLevel(bits.type) >= 4 || LEGACY_TYPES.includes(bits.type)) {
      const message = msmLevel(bits.type) ? readMsm(bits, losses) : readLegacy(bits);
      // Receivers send empty messages, with any time, for systems that they do not track.
      if (message.cells.length === 0) return void (message.more || this.held.push('end'));
      dating.noteStamp(message.stamp);
      this.held.push(message);
    } else if (isObservationType(bits.type)) {
      losses.add(`messages ${bits.type} left out, as they lack whole milliseconds of range; send MSM 4 to 7`);
    } else {
      const ephemeris = readEphemeris(bits, noonOf(options), options.nowGpsS());
      if (ephemeris) this.held.push(ephemeris);
      dating.noteHint(ephemeris?.ownGpsS ?? readDateGpsS(bits) ?? NaN);
    }
  }

  private release(isLast: boolean): StreamEvent[] {
    const { dating, held } = this;
    if (Number.isNaN(dating.nearGpsS)) dating.settle(isLast);
    if (!Number.isNaN(dating.nearGpsS)) return held.splice(0).flatMap((message) => this.place(message));
    const count = isLast ? held.splice(0).filter((message) => typeof message !== 'string').length : 0;
    if (count > 0) this.losses.add(`messages ${UNDATED}`, count);
    return [];
  }

  private place(message: Timed): StreamEvent[] {
    const { dating, epochs } = this;
    if (typeof message === 'string') {
      if (message === 'damage') epochs.noteDamage();
      else epochs.noteEnd();
      return [];
    }
    if ('stamp' in message) {
      const gpsS = message.stamp.place(dating.nearGpsS);
      dating.follow(gpsS);
      return epochs.add(gpsS, message);
    }
    const ephemeris = message.place(dating.nearGpsS);
    if (ephemeris.satellite.endsWith('00')) return [];
    if (ephemeris.kind === 'state' && ephemeris.message === 'FDMA') {
      epochs.channels.set(ephemeris.satellite, ephemeris.channel);
    }
    return [{ ephemeris }];
  }
}
