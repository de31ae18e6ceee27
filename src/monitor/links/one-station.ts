/** Follows one RTCM station at a time, since the phases of two must not be spliced. */
import type { Site } from '../../gnss/observations/site.js';
import { gpsSOf } from '../../ingest/formats/observations/epoch-order.js';
import { amendSite, blankSite, type StreamEvent } from '../../ingest/formats/stream/events.js';

/** Another station takes over once it has been heard alone for this long. */
const TAKEOVER_S = 60;

type EpochEvent = Extract<StreamEvent, { epoch: unknown }>;

export class OneStation {
  private followed?: number;
  private readonly observers = new Set<number>();
  /** Those that have run beside the followed one. */
  private readonly rivals = new Set<number>();
  /** What each ID has said of itself. */
  private readonly sites = new Map<number, Partial<Site>>();
  /** Epochs of other IDs that the followed one has not yet passed. */
  private held: EpochEvent[] = [];

  constructor(private readonly onWarning: (text: string) => void) {}

  push(event: StreamEvent): StreamEvent[] {
    const { stationId = 0 } = event;
    if ('ephemeris' in event) return [event];
    if ('site' in event) this.note(stationId, event.site);
    if (this.followed === undefined)
      return 'site' in event ? [] : [...this.follow(stationId), ...this.addedSites(), event];
    if ('epoch' in event) this.observers.add(stationId);
    if (stationId === this.followed) {
      if ('site' in event) return [event];
      this.dropHeldUpTo(gpsSOf(event.epoch));
      return [...this.addedSites(), event];
    }
    if ('site' in event) return [];
    this.held.push(event);
    return Math.abs(gpsSOf(event.epoch) - gpsSOf(this.held[0].epoch)) >= TAKEOVER_S ? this.takeOver() : [];
  }

  /** At the end, a station that came after the followed one need not wait. */
  flush(): StreamEvent[] {
    const isNext = this.held.length > 0 && !this.rivals.has(this.held[0].stationId ?? 0);
    return isNext ? this.takeOver() : [];
  }

  private note(id: number, news: Partial<Site>): void {
    const known = this.sites.get(id);
    const { glonassChannels } = amendSite({ ...blankSite(), ...known }, news);
    this.sites.set(id, { ...known, ...news, glonassChannels });
  }

  private follow(id: number): StreamEvent[] {
    this.followed = id;
    this.observers.add(id);
    const site = this.sites.get(id);
    return site ? [{ site }] : [];
  }

  private takeOver(): StreamEvent[] {
    const [{ stationId: id = 0 }] = this.held;
    this.onWarning(`station ID ${id} has taken the place of ${this.followed}`);
    const held = this.held.splice(0);
    return [...this.follow(id), ...held.flatMap((event) => this.push(event))];
  }

  private dropHeldUpTo(gpsS: number): void {
    const isPassed = ({ epoch }: EpochEvent): boolean => gpsSOf(epoch) <= gpsS;
    for (const { stationId = 0 } of this.held.filter(isPassed)) {
      if (this.rivals.has(stationId)) continue;
      this.rivals.add(stationId);
      this.onWarning(
        `station ID ${stationId} runs beside ${this.followed} and is left out; \`slipscope ingest\` reads a log's stations apart`,
      );
    }
    this.held = this.held.filter((event) => !isPassed(event));
  }

  /** Casters add descriptions under an ID of their own, which can only mean a sole station. */
  private addedSites(): StreamEvent[] {
    const own = this.sites.get(this.followed!);
    const others = this.observers.size > 1 ? [] : [...this.sites].filter(([id]) => id !== this.followed);
    // Its own position stands: the other ID may be a station that has yet to observe.
    return others.map(([, site]) => ({ site: { ...site, ...own } }));
  }
}
