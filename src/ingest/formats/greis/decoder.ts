/** JAVAD's GREIS, from bytes to epochs, ephemerides and the receiver's description. */
import { distanceM, type EcefM } from '../../../gnss/geodesy.js';
import type { Site } from '../../../gnss/observations/site.js';
import { dayOfDate, SECONDS_PER_DAY, utcToGpsS } from '../../../gnss/time.js';
import { CLOCK_AGREEMENT_S, nearest, noonOf, ofShortWeek } from '../stream/calendar.js';
import {
  epochAt,
  Losses,
  UNDATED,
  type DecoderOptions,
  type StreamDecoder,
  type StreamEvent,
} from '../stream/events.js';
import { DAMAGE, Framer, type Frame } from '../stream/framer.js';
import { LockTimes } from '../stream/lock-times.js';
import { EPHEMERIS_IDS, readEphemeris } from './ephemerides.js';
import { Epochs } from './epochs.js';
import { HEAD_BYTES, measureGreis, readStruct } from './frame.js';
import { ARRAY_TYPES, measurementsOf, type RawEpoch } from './measurements.js';
import { RangeScales } from './satellites.js';

/** Epochs and ephemerides kept while the date is unknown. */
const MAX_HELD = 3600;
/** The receiver's own solution wanders by metres; only a real move is passed on. */
const MOVED_M = 100;
const PARAMETERS: Record<string, keyof Site> = { 'ver/main': 'firmware', igs: 'receiver', sn: 'receiverSerial' };

export class GreisDecoder implements StreamDecoder {
  readonly losses = new Losses();
  private readonly framer = new Framer(measureGreis);
  private readonly epochs = new Epochs(this.losses);
  private readonly scales = new RangeScales();
  private readonly locks = new LockTimes();
  private readonly channels = new Map<string, number>();
  private readonly held: (RawEpoch | { id: string; body: Buffer })[] = [];
  /** The receiver's time of day at the last [~~]. */
  private ofDayS = NaN;
  /** A recent reading of the receiver's clock, with its date. */
  private nearS = NaN;
  private keepsUtc = false;
  private followsClock = false;
  private positionM?: EcefM;

  constructor(private readonly options: DecoderOptions) {}

  push(bytes: Uint8Array): StreamEvent[] {
    return this.framer.push(bytes).flatMap((frame) => this.take(frame));
  }

  flush(): StreamEvent[] {
    const events = this.framer.push(new Uint8Array(), true).flatMap((frame) => this.take(frame));
    if (this.framer.skipped > 0) this.losses.add(DAMAGE, this.framer.skipped);
    this.framer.skipped = 0;
    this.epochs.noteDamage();
    return [...events, ...this.endEpoch(true)];
  }

  private take({ bytes, skipped }: Frame): StreamEvent[] {
    if (skipped > 0) {
      this.losses.add(DAMAGE, skipped);
      this.epochs.noteDamage();
      // A date that follows may belong to a later epoch, across midnight.
      if (!Number.isNaN(this.nearS)) this.ofDayS = NaN;
    }
    const id = bytes.toString('latin1', 0, 2);
    try {
      return this.read(id, bytes.subarray(HEAD_BYTES, -1));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.losses.add(`messages [${id}] too short for their content`);
      return [];
    }
  }

  private read(id: string, body: Buffer): StreamEvent[] {
    const { epochs } = this;
    const type = ARRAY_TYPES.get(id);
    if (type) epochs.addArray(id, type, body);
    else if (id === '~~') {
      const ofDayS = body.readUInt32LE() / 1000;
      const events = this.endEpoch();
      this.ofDayS = ofDayS <= SECONDS_PER_DAY ? ofDayS : NaN;
      if (!Number.isNaN(this.ofDayS)) epochs.begin(ofDayS);
      return events;
    } else if (id === '::') {
      if (body.readUInt32LE() / 1000 !== this.ofDayS) epochs.noteDamage();
      return this.endEpoch();
    } else if (id === 'SI') epochs.setSatellites(body);
    else if (id === 'NN') epochs.setGlonassNumbers(body);
    else if (id === 'RD' || id === 'GT') this.readDate(id, body);
    else if (id === 'PV' || id === 'PO') return this.readPosition(body);
    else if (id === 'PM' || id === 'JP') return this.readDescription(body.toString('latin1'));
    else if (EPHEMERIS_IDS.includes(id)) this.held.push({ id, body: Buffer.from(body) });
    return this.held.length >= MAX_HELD ? this.release(true) : [];
  }

  private readDate(id: string, body: Buffer): void {
    let nearS: number;
    if (id === 'GT') {
      const { ms, week } = readStruct(body, 'i4:ms u2:week');
      const eraS = Number.isNaN(this.nearS) ? noonOf(this.options) : this.nearS;
      nearS = week === 0xffff ? NaN : ofShortWeek(week, ms / 1000, eraS, this.options.nowGpsS());
    } else {
      const { year, month, day, base } = readStruct(body, 'u2:year u1:month,day,base');
      // The other three scales are UTC to within microseconds.
      this.keepsUtc = base > 0;
      nearS = (year < 2100 ? dayOfDate(year, month, day) : NaN) * SECONDS_PER_DAY + this.ofDayS;
    }
    if (Number.isNaN(nearS)) return;
    this.nearS = nearS;
    this.followsClock = !!this.options.live && Math.abs(nearS - this.options.nowGpsS()) < CLOCK_AGREEMENT_S;
  }

  private readPosition(body: Buffer): StreamEvent[] {
    const { x, y, z } = readStruct(body, 'f8:x,y,z');
    const hasSolution = body[body.length - 1] > 0 && Math.abs(Math.hypot(x, y, z) - 6.4e6) < 1e5;
    if (!hasSolution || (this.positionM && distanceM(this.positionM, [x, y, z]) < MOVED_M)) return [];
    return [{ site: { positionM: (this.positionM = [x, y, z]) } }];
  }

  private readDescription(text: string): StreamEvent[] {
    const model = /^RLOGF JPS (\w+) Receiver/.exec(text)?.[1];
    if (model) return [{ site: { receiver: `JAVAD ${model}` } }];
    const [, name, value] = /^rcv\/(ver\/main|igs|sn)="([ -~]*?)"/.exec(text) ?? [];
    if (name === 'ver/main') this.scales.firmware = value;
    return name ? [{ site: { [PARAMETERS[name]]: value } }] : [];
  }

  private endEpoch(isLast = false): StreamEvent[] {
    const raw = this.epochs.close();
    if (raw) this.held.push(raw);
    return this.release(isLast || this.held.length >= MAX_HELD);
  }

  private release(isLast: boolean): StreamEvent[] {
    const { held, options } = this;
    if (Number.isNaN(this.nearS) && held.length > 0) {
      if (options.live || isLast) this.nearS = noonOf(options);
      const nowGpsS = options.nowGpsS();
      const isNow = Math.abs(nearest(this.ofDayS, SECONDS_PER_DAY, nowGpsS) - nowGpsS) < CLOCK_AGREEMENT_S;
      this.followsClock = !!options.live && options.day === undefined && isNow;
    }
    if (this.followsClock) this.nearS = options.nowGpsS();
    if (Number.isNaN(this.nearS)) {
      if (isLast && held.length > 0) this.losses.add(`epochs and ephemerides ${UNDATED}`, held.splice(0).length);
      return [];
    }
    return held.splice(0).flatMap((each) => ('id' in each ? this.placeEphemeris(each) : this.placeEpoch(each)));
  }

  private placeEphemeris({ id, body }: { id: string; body: Buffer }): StreamEvent[] {
    try {
      const ephemeris = readEphemeris(id, body, this.nearS);
      return ephemeris ? [{ ephemeris }] : [];
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.losses.add(`messages [${id}] too short for their content`);
      return [];
    }
  }

  private placeEpoch(raw: RawEpoch): StreamEvent[] {
    this.nearS = nearest(raw.ofDayS, SECONDS_PER_DAY, this.nearS);
    const gpsS = this.keepsUtc ? utcToGpsS(this.nearS) : this.nearS;
    const events: StreamEvent[] = [];
    for (const slot of raw.slots) {
      const { satellite, channel } = slot ?? {};
      if (!satellite)
        this.losses.add('records of satellites that are not named: GLONASS without [NN], or a new system');
      if (!satellite || channel === undefined || this.channels.get(satellite) === channel) continue;
      this.channels.set(satellite, channel);
      events.push({ site: { glonassChannels: { [satellite]: channel } } });
    }
    const measurements = measurementsOf(raw, gpsS, this.scales, this.locks);
    return measurements.length > 0 ? [...events, { epoch: epochAt(gpsS, measurements, true) }] : events;
  }
}
