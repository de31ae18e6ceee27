/** Gathers a log's events by station, since an RTCM log may hold several, in turn or interleaved. */
import { FormatError, type Warnings } from '../../../base/problems.js';
import type { Segment, Site } from '../../../gnss/observations/site.js';
import { Collector } from './collector.js';
import { amendSite, type StreamEvent } from './events.js';

const MAX_STATIONS = 100;

const statedIn = (site: Site): Partial<Site> => Object.fromEntries(Object.entries(site).filter(([, value]) => value));

export class StationCollectors {
  private readonly orbits: Collector;
  private readonly stations = new Map<number, { collector: Collector; site: Site }>();

  constructor(private readonly site: Site) {
    this.orbits = new Collector(site);
  }

  add(event: StreamEvent): void {
    if ('ephemeris' in event) return this.orbits.add(event);
    const { stationId = 0 } = event;
    const station = this.stations.get(stationId) ?? { collector: new Collector(this.site), site: this.site };
    if (this.stations.set(stationId, station).size > MAX_STATIONS) {
      throw new FormatError(`more than the limit of ${MAX_STATIONS} sites in one file`);
    }
    if ('site' in event) station.site = amendSite(station.site, event.site);
    station.collector.add(event);
  }

  finish(warnings: Warnings): ReturnType<Collector['finish']> {
    const all = [...this.stations].map(([id, { collector, site }]) => ({ id, site, ...collector.finish() }));
    const observing = all.filter(({ segments }) => segments.length > 0);
    if (observing.length > 1) {
      warnings.add(`the log holds the station IDs ${observing.map(({ id }) => id).join(', ')}, which are read apart`);
    }
    // Casters add descriptions under an ID of their own, which can only mean a sole station.
    const added = all
      .filter(({ segments }) => segments.length === 0)
      .reduce((sum, { site }) => amendSite(sum, statedIn(site)), this.site);
    const segments = observing.flatMap(({ id, segments }) =>
      segments.map((segment): Segment => {
        const site =
          observing.length > 1 ? { ...segment.site, stationId: id } : amendSite(added, statedIn(segment.site));
        return { ...segment, site };
      }),
    );
    return { segments, ephemerides: this.orbits.finish().ephemerides };
  }
}
