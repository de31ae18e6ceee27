/** Gathers the records that the plain and Hatanaka decoders find into tracks. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import { distanceM } from '../../../gnss/geodesy.js';
import { SAME_SITE_M, type Segment, type Site } from '../../../gnss/observations/site.js';
import { byTrackKey, trackKey, type Epoch, type Track } from '../../../gnss/observations/track.js';
import { isSystemLetter } from '../../../gnss/systems.js';
import { POWER_FAILURE, satelliteText, type EpochLine } from './epoch-line.js';
import { dropMisdated, gpsSOf } from './epoch-order.js';
import type { Header } from './header.js';
import { layoutOf, type Layout, type SignalFields } from './layout.js';
import { MAX_STAGES, StagedRecords } from './staging.js';
import { TrackBuilder } from './track-builder.js';

export const MAX_ROWS = 60_000_000;
const MAX_EPOCHS = 5_000_000;
const MAX_SEGMENTS = 100;

export interface Channel {
  satellite: string;
  layout: Layout;
  records: StagedRecords;
  /** The recorder's own, cut to the layout's length. */
  digits: Float64Array;
  flags: Uint8Array;
  lastEpoch: number;
}

const hasRows = ({ epoch }: Track): boolean => epoch.length > 0;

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
  private stages = 0;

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
    const last = this.epochs.at(-1);
    const isRival =
      last &&
      header !== this.header &&
      header.site.receiverSerial !== this.site.receiverSerial &&
      header.firstS < gpsSOf(last);
    if (last && (isRival || isOtherSite(this.site, header.site) || header.version !== this.header.version)) {
      this.closeSegment();
      if (this.segments.length >= MAX_SEGMENTS) {
        throw new FormatError(`more than the limit of ${MAX_SEGMENTS} sites in one file`, line);
      }
    }
    const glonassChannels = { ...header.site.glonassChannels, ...this.site.glonassChannels };
    this.site = this.epochs.length === 0 ? header.site : { ...this.site, glonassChannels };
    if (header !== this.header || this.typesRevision !== header.typesRevision) {
      this.flush(false);
      this.channels.clear();
    }
    this.header = header;
    this.typesRevision = header.typesRevision;
  }

  beginEpoch({ day, ticks, flag }: EpochLine, clockOffsetS: number, line: number): void {
    if (this.stages >= MAX_STAGES) this.flush(false);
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
    for (const channel of this.channels.values()) channel?.records.drop(this.epochs.length);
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

  addRecord(channel: Channel, line: number, digits = channel.digits, flags = channel.flags): void {
    if (channel.lastEpoch === this.serial) {
      return this.warnings.add(`${channel.satellite} stands twice in one epoch; the first record is kept`, line);
    }
    channel.lastEpoch = this.serial;
    if (channel.records.add(this.epochs.length - 1, digits, flags)) this.stages++;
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

  private flush(isLast: boolean): void {
    for (const channel of this.channels.values()) {
      if (channel) this.rows += channel.records.flush((fields) => this.builder(channel.satellite, fields), isLast);
    }
    this.stages = 0;
    if (this.rows > MAX_ROWS) {
      throw new FormatError(`more than the limit of ${MAX_ROWS} signal rows in one file`, this.epochLines.at(-1));
    }
  }

  private builder(satellite: string, { signal, inferred }: SignalFields): TrackBuilder {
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
    let layout: Layout | undefined;
    for (const sibling of this.channels.values()) {
      if (sibling?.satellite === satellite) return sibling;
      if (sibling?.satellite[0] === system) layout = sibling.layout;
    }
    layout ??= layoutOf(this.header, system);
    if (!layout) return void this.warnOnce(`the header lists no types for system ${system}; it is left out`, line);
    if (layout.ignored.length > 0) {
      this.warnOnce(`unknown or repeated observation types are not stored: ${layout.ignored.join(' ')}`, line);
    }
    const [digits, flags] = [this.digits.subarray(0, layout.fieldCount), this.flags.subarray(0, 2 * layout.fieldCount)];
    return { satellite, layout, records: new StagedRecords(layout), digits, flags, lastEpoch: 0 };
  }

  private closeSegment(): void {
    this.flush(true);
    const built: Track[] = [];
    for (const builder of this.builders.values()) built.push(builder.finish());
    const epochs = dropMisdated(this.epochs, this.epochLines, built, this.warnings);
    const tracks = built.filter(hasRows);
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
