/** Gathers a stream's events into the segments and ephemerides that a RINEX file would give. */
import { FormatError } from '../../../base/problems.js';
import { distanceM } from '../../../gnss/geodesy.js';
import { SAME_SITE_M, type Segment, type Site } from '../../../gnss/observations/site.js';
import { byTrackKey, OBSERVABLES, trackKey, type Epoch } from '../../../gnss/observations/track.js';
import type { Ephemeris } from '../../../gnss/orbits/ephemeris.js';
import { MAX_ROWS } from '../observations/recorder.js';
import { TrackBuilder } from '../observations/track-builder.js';
import { amendSite, type StreamEpoch, type StreamEvent } from './events.js';

const MAX_SEGMENTS = 100;
const MEASURED = [...OBSERVABLES, 'lli', 'ssi'] as const;

/** Streams repeat each ephemeris until the next is due. */
export const ephemerisKey = ({ satellite, message, toeGpsS, health, clockBiasS }: Ephemeris): string =>
  `${satellite} ${message} ${toeGpsS} ${health} ${clockBiasS}`;

export function hasMoved({ positionM }: Partial<Site>, news: Partial<Site>): boolean {
  return !!positionM && !!news.positionM && distanceM(positionM, news.positionM) > SAME_SITE_M;
}

export class Collector {
  private readonly segments: Segment[] = [];
  private readonly ephemerides = new Map<string, Ephemeris>();
  private builders = new Map<string, TrackBuilder>();
  private epochs: Epoch[] = [];
  private rows = 0;

  constructor(private site: Site) {}

  add(event: StreamEvent): void {
    if ('epoch' in event) this.addEpoch(event.epoch);
    else if ('ephemeris' in event) this.ephemerides.set(ephemerisKey(event.ephemeris), event.ephemeris);
    else {
      if (hasMoved(this.site, event.site)) this.closeSegment();
      this.site = amendSite(this.site, event.site);
    }
  }

  finish(): { segments: Segment[]; ephemerides: Ephemeris[] } {
    this.closeSegment();
    return { segments: this.segments, ephemerides: [...this.ephemerides.values()] };
  }

  private addEpoch({ measurements, ...epoch }: StreamEpoch): void {
    this.rows += measurements.length;
    if (this.rows > MAX_ROWS) throw new FormatError(`more than the limit of ${MAX_ROWS} signal rows in one file`);
    const place = this.epochs.push(epoch) - 1;
    for (const each of measurements) {
      const key = trackKey(each);
      const builder = this.builders.get(key) ?? this.builders.set(key, new TrackBuilder(each)).get(key)!;
      const [track, row] = [builder.reserve(1), builder.length++];
      track.epoch[row] = place;
      for (const column of MEASURED) track[column][row] = each[column];
    }
  }

  private closeSegment(): void {
    const tracks = [...this.builders.values()].map((builder) => builder.finish()).sort(byTrackKey);
    if (tracks.length > 0 && this.segments.push({ site: this.site, epochs: this.epochs, tracks }) > MAX_SEGMENTS) {
      throw new FormatError(`more than the limit of ${MAX_SEGMENTS} sites in one file; is the receiver moving?`);
    }
    this.builders = new Map();
    this.epochs = [];
  }
}
