/** RTCM 3, from bytes to epochs, ephemerides and the station's description. */
import type { Site } from '../../../gnss/observations/site.js';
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
/** Over the 14 s by which some receivers misdate BeiDou. */
const SILENT_S = 20;
const AMBIGUOUS_LEGACY = [1001, 1003, 1009, 1011];

export const isObservationType = (type: number): boolean =>
  msmLevel(type) > 0 || LEGACY_TYPES.includes(type) || AMBIGUOUS_LEGACY.includes(type);

/** `end` is an empty message that says that no more of the epoch follow. */
type OfStation = { stationId: number; says: ObservationMessage | { site: Partial<Site> } | 'end' };
type Timed = OfStation | EphemerisMessage | 'damage';

const tagged = (stationId: number, events: StreamEvent[]): StreamEvent[] =>
  stationId === 0 ? events : events.map((event) => ({ ...event, stationId }));

const hasTime = (message: Timed): boolean =>
  message !== 'damage' && (!('says' in message) || (message.says !== 'end' && 'stamp' in message.says));

export class RtcmDecoder implements StreamDecoder {
  readonly losses = new Losses();
  private readonly framer = new Framer(measureRtcm);
  private readonly dating: Dating;
  private readonly stations = new Map<number, Epochs>();
  private readonly channels = new Map<string, number>();
  private isDamaged = false;
  private readonly held: Timed[] = [];

  constructor(private readonly options: DecoderOptions) {
    this.dating = new Dating(options, this.losses);
  }

  push(bytes: Uint8Array): StreamEvent[] {
    return this.framer.push(bytes).flatMap((frame) => this.take(frame));
  }

  flush(): StreamEvent[] {
    const events = this.framer.push(new Uint8Array(), true).flatMap((frame) => this.take(frame));
    if (this.framer.skipped > 0) this.losses.add(DAMAGE, this.framer.skipped);
    this.framer.skipped = 0;
    const released = this.release(true);
    return [...events, ...released, ...[...this.stations].flatMap(([id, epochs]) => tagged(id, epochs.close()))];
  }

  private take({ bytes, skipped }: Frame): StreamEvent[] {
    const bits = new Bits(bytes);
    if (skipped > 0) {
      this.losses.add(DAMAGE, skipped);
      this.held.push('damage');
    }
    let events: StreamEvent[] = [];
    try {
      events = this.read(bits);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.losses.add(`messages ${bits.type} too short for their content`);
    }
    return [...events, ...this.release(this.held.length >= MAX_HELD)];
  }

  /** Returns what cannot wait for this message to be dated. */
  private read(bits: Bits): StreamEvent[] {
    const { dating, options, losses, held } = this;
    const { stationId } = bits;
    const site = readSite(bits);
    if (site) {
      if (options.live || held.length === 0) return this.place({ stationId, says: { site } });
      held.push({ stationId, says: { site } });
    } else if (msmLevel(bits.type) >= 4 || LEGACY_TYPES.includes(bits.type)) {
      const message = msmLevel(bits.type) ? readMsm(bits, losses) : readLegacy(bits);
      // Receivers send empty messages, with any time, for systems that they do not track.
      if (message.cells.length > 0) return this.hold(stationId, message);
      if (!message.more) held.push({ stationId, says: 'end' });
    } else if (isObservationType(bits.type)) {
      losses.add(`messages ${bits.type} left out, as they lack whole milliseconds of range; send MSM 4 to 7`);
    } else {
      const ephemeris = readEphemeris(bits, noonOf(options), options.nowGpsS());
      if (ephemeris) this.held.push(ephemeris);
      dating.noteHint(ephemeris?.ownGpsS ?? readDateGpsS(bits) ?? NaN, !ephemeris);
    }
    return [];
  }

  /** What came before a leap in time is dated without what follows it. */
  private hold(stationId: number, message: ObservationMessage): StreamEvent[] {
    const { dating } = this;
    let events: StreamEvent[] = [];
    if (dating.leapsTo(message.stamp)) {
      const isBack = dating.settleBefore(message.stamp);
      events = this.release(false);
      if (!isBack) dating.reopen(message.stamp);
    }
    dating.noteStamp(message.stamp);
    this.held.push({ stationId, says: message });
    return events;
  }

  private release(isLast: boolean): StreamEvent[] {
    const { dating, held } = this;
    if (Number.isNaN(dating.nearGpsS)) dating.settle(isLast);
    if (!Number.isNaN(dating.nearGpsS)) return held.splice(0).flatMap((message) => this.place(message));
    const undated = isLast ? held.splice(0) : [];
    const count = undated.filter(hasTime).length;
    if (count > 0) this.losses.add(`messages ${UNDATED}`, count);
    return undated.filter((message) => !hasTime(message)).flatMap((message) => this.place(message));
  }

  private place(message: Timed): StreamEvent[] {
    const { dating } = this;
    if (message === 'damage') {
      this.isDamaged = this.stations.size === 0;
      for (const epochs of this.stations.values()) epochs.noteDamage();
      return [];
    }
    if ('says' in message)
      return [...this.closeOthers(message), ...tagged(message.stationId, this.placeInStation(message))];
    const ephemeris = message.place(dating.nearGpsS);
    if (ephemeris.satellite.endsWith('00')) return [];
    if (ephemeris.kind === 'state' && ephemeris.message === 'FDMA') {
      this.channels.set(ephemeris.satellite, ephemeris.channel);
    }
    return [{ ephemeris }];
  }

  /** A live link's station that has fallen silent must not keep its last epoch back. */
  private closeOthers({ stationId, says }: OfStation): StreamEvent[] {
    if (!this.options.live || this.stations.size < 2 || says === 'end' || 'site' in says) return [];
    const gpsS = says.stamp.place(this.dating.nearGpsS);
    return [...this.stations].flatMap(([id, epochs]) =>
      id !== stationId && epochs.wasOpenBefore(gpsS - SILENT_S) ? tagged(id, epochs.close()) : [],
    );
  }

  private placeInStation({ stationId, says }: OfStation): StreamEvent[] {
    let epochs = this.stations.get(stationId);
    if (!epochs) {
      this.stations.set(stationId, (epochs = new Epochs(this.options, this.losses, this.channels)));
      if (this.isDamaged) epochs.noteDamage();
    }
    if (says === 'end') {
      epochs.noteEnd();
      return [];
    }
    if ('site' in says) return epochs.describe(says.site);
    const gpsS = says.stamp.place(this.dating.nearGpsS);
    this.dating.follow(gpsS);
    return epochs.add(gpsS, says);
  }
}
