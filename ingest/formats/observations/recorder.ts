/** Gathers the records that the plain and Hatanaka decoders find into tracks. */
import { distanceM } from '../../../gnss/geodesy.js';
import { isSystemLetter } from '../../../gnss/systems.js';
import { expected, FormatError, type Warnings } from '../problems.js';
import { POWER_FAILURE, satelliteText, type EpochLine } from './epoch-line.js';
import { dropMisdated } from './epoch-order.js';
import type { Header, Site } from './header.js';
import { layoutOf, type Layout } from './layout.js';
import { byTrackKey, NO_FLAG, trackKey, type Epoch, type Track } from './series.js';
import { TrackBuilder } from './track-builder.js';

/** The part of a file that one site recorded with one receiver, in the file's order. */
export interface Segment {
  site: Site;
  epochs: Epoch[];
  tracks: Track[];
}

/** Positions further apart than this are different sites. */
export const SAME_SITE_M = 1000;
export const MAX_ROWS = 60_000_000;
const MAX_EPOCHS = 5_000_000;
const MAX_SEGMENTS = 100;

export interface Channel {
  satellite: string;
  layout: Layout;
  /** One for each of the layout's signals, made with its first value. */
  builders: (TrackBuilder | undefined)[];
  lastEpoch: number;
}

function isOtherSite(a: Site, b: Site): boolean {
  const moved = b.positionM !== undefined && (!a.positionM || distanceM(a.positionM, b.positionM) > SAME_SITE_M);
  const otherUnit = a.snrUnit !== b.snrUnit && a.snrUnit !== '' && b.snrUnit !== '';
  return moved || otherUnit || a.marker !== b.marker || a.receiver !== b.receiver || a.simulated !== b.simulated;
}

export class Recorder {
  /** The record being read: each field's digits as a whole number (NaN if blank), and its LLI and SSI. */
  readonly digits = new Float64Array(256);
  readonly flags = new Uint8Array(2 * 256);

  private readonly segments: Segment[] = [];
  private readonly channels = new Map<number, Channel | undefined>();
  private readonly reported = new Set<string>();
  private builders = new Map<string, TrackBuilder>();
  private epochs: Epoch[] = [];
  private epochLines: number[] = [];
  private site: Site;
  private typesRevision: number;
  /** Counts every epoch begun, dropped ones too. */
  private serial = 0;
  private droppable = false;
  private rows = 0;

  constructor(
    public header: Header,
    readonly warnings: Warnings,
  ) {
    this.site = header.site;
    this.typesRevision = header.typesRevision;
  }

  /** Call after header records in mid-file, or with a whole new header: later data follows them. */
  followHeader(line: number, header = this.header): void {
    header.closeTypes();
    this.droppable = false;
    if (this.epochs.length > 0 && (isOtherSite(this.site, header.site) || header.version !== this.header.version)) {
      this.closeSegment();
      if (this.segments.length >= MAX_SEGMENTS) {
        throw new FormatError(`more than the limit of ${MAX_SEGMENTS} sites in one file`, line);
      }
    }
    const glonassChannels = { ...header.site.glonassChannels, ...this.site.glonassChannels };
    this.site = this.epochs.length === 0 ? header.site : { ...this.site, glonassChannels };
    if (header !== this.header || this.typesRevision !== header.typesRevision) this.channels.clear();
    this.header = header;
    this.typesRevision = header.typesRevision;
  }

  beginEpoch({ day, ticks, flag }: EpochLine, clockOffsetS: number, line: number): void {
    if (this.rows > MAX_ROWS) throw new FormatError(`more than the limit of ${MAX_ROWS} signal rows in one file`, line);
    if (++this.serial > MAX_EPOCHS) throw new FormatError(`more than the limit of ${MAX_EPOCHS} epochs`, line);
    this.epochLines[this.epochs.length] = line;
    this.epochs.push({ day, ticks, powerFailure: flag === POWER_FAILURE, clockOffsetS, complete: true });
    this.droppable = true;
  }

  /** Takes back the epoch last begun, once. */
  dropEpoch(): void {
    if (!this.droppable) return;
    this.droppable = false;
    this.epochs.pop();
    for (const builder of this.builders.values()) builder.drop(this.epochs.length);
  }

  markIncomplete(): void {
    if (this.droppable) this.epochs[this.epochs.length - 1].complete = false;
  }

  /** Undefined, with a warning the first time, for a satellite that cannot be read. */
  channel(key: number, line: number): Channel | undefined {
    const known = this.channels.get(key);
    if (known || this.channels.has(key)) return known;
    const channel = this.openChannel(satelliteText(key), line);
    if (channel || this.channels.size < 10_000) this.channels.set(key, channel);
    return channel;
  }

  /** Stores the record now in `digits` and `flags`. */
  addRecord(channel: Channel, line: number, flags: Uint8Array = this.flags): void {
    if (channel.lastEpoch === this.serial) {
      return this.warnings.add(`${channel.satellite} stands twice in one epoch; the first record is kept`, line);
    }
    channel.lastEpoch = this.serial;
    const { signals, divisors } = channel.layout;
    const epoch = this.epochs.length - 1;
    for (let index = 0; index < signals.length; index++) {
      const fields = signals[index];
      const code = this.value(fields.code, divisors);
      const phase = this.value(fields.phase, divisors);
      const doppler = this.value(fields.doppler, divisors);
      const snr = this.value(fields.snr, divisors);
      const hasPhase = !Number.isNaN(phase);
      const hasCode = !Number.isNaN(code);
      if (!hasPhase && !hasCode && Number.isNaN(doppler) && Number.isNaN(snr)) continue;

      const builder = (channel.builders[index] ??= this.builder(channel.satellite, fields.signal, fields.inferred));
      const lli = hasPhase ? flags[2 * fields.phase] : NO_FLAG;
      let ssi = hasPhase ? flags[2 * fields.phase + 1] : NO_FLAG;
      if (ssi === NO_FLAG && hasCode) ssi = flags[2 * fields.code + 1];
      builder.add(epoch, code, phase, doppler, snr, lli, ssi);
      this.rows++;
    }
  }

  warnOnce(message: string, line: number): void {
    if (this.reported.has(message)) return;
    if (this.reported.size < 1000) this.reported.add(message);
    this.warnings.add(message, line);
  }

  finish(): Segment[] {
    this.closeSegment();
    return this.segments;
  }

  /** RINEX writes a missing value as blanks or as 0.000. */
  private value(field: number, divisors: Float64Array): number {
    if (field < 0) return NaN;
    const digits = this.digits[field];
    return digits === 0 ? NaN : digits / divisors[field];
  }

  private builder(satellite: string, signal: string, inferred: boolean): TrackBuilder {
    const name = { satellite, signal, inferred };
    const builder = this.builders.get(trackKey(name)) ?? new TrackBuilder(name);
    this.builders.set(trackKey(name), builder);
    return builder;
  }

  private openChannel(written: string, line: number): Channel | undefined {
    const system = written[0] === ' ' ? this.header.defaultSystem : written[0];
    const satellite = system + written.slice(1);
    if (!isSystemLetter(system) || !/^.(?!00)\d\d$/.test(satellite)) {
      return void this.warnOnce(`${expected('a satellite such as G07', written)}; its records are left out`, line);
    }
    const siblings = [...this.channels.values()].filter((channel) => channel?.satellite[0] === system);
    const alias = siblings.find((channel) => channel?.satellite === satellite);
    if (alias) return alias;
    const layout = siblings[0]?.layout ?? layoutOf(this.header, system);
    if (!layout) return void this.warnOnce(`the header lists no types for system ${system}; it is left out`, line);
    if (layout.ignored.length > 0) {
      this.warnOnce(`unknown or repeated observation types are not stored: ${layout.ignored.join(' ')}`, line);
    }
    return { satellite, layout, builders: layout.signals.map(() => undefined), lastEpoch: 0 };
  }

  private closeSegment(): void {
    const built: Track[] = [];
    for (const builder of this.builders.values()) built.push(builder.finish());
    const epochs = dropMisdated(this.epochs, this.epochLines, built, this.warnings);
    const tracks = built.filter(({ epoch }) => epoch.length > 0);
    nameBeidouB1(tracks, this.header.version);
    if (epochs.length > 0) this.segments.push({ site: this.site, epochs, tracks: tracks.sort(byTrackKey) });
    this.builders = new Map();
    this.epochs = [];
    this.epochLines = [];
    this.channels.clear();
  }
}

/** RINEX 3.02 put BeiDou's B1I in band 1; every other version has it in band 2, and B1C in band 1 from 3.04. */
function nameBeidouB1(tracks: Track[], version: number): void {
  const beidou = tracks.filter(({ satellite }) => satellite[0] === 'C');
  const withBand2 = new Set(beidou.filter(({ signal }) => signal[0] === '2').map(({ satellite }) => satellite));
  for (const track of beidou) {
    const isB1I = track.signal === '1I' || track.signal === '1Q' || (track.signal === '1X' && version < 3.04);
    if (isB1I && !withBand2.has(track.satellite)) track.signal = `2${track.signal[1]}`;
  }
}
