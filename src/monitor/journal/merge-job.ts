/** Merges closed journal files into the lake, then deletes them. Doing it twice changes nothing. Runs on the pool. */
import { createReadStream, existsSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { groupBy } from '../../base/collections.js';
import type { Ephemeris } from '../../gnss/orbits/ephemeris.js';
import { dayOf } from '../../gnss/time.js';
import { loadSky } from '../../lake/derive/sky.js';
import { fileSha256 } from '../../lake/files.js';
import { Lake, stationDayName } from '../../lake/lake.js';
import { broadcastProduct } from '../../lake/products/orbits.js';
import { storeProduct } from '../../lake/products/products.js';
import { nameSite, registerSite } from '../../lake/sites.js';
import type { SourceFile } from '../../lake/state.js';
import { splitIntoDays } from '../../lake/station-day.js';
import { updateStationDay } from '../../lake/update.js';
import { Collector } from '../../ingest/formats/stream/collector.js';
import { decodeLine, ORBITS } from './journal.js';

export interface MergeTask {
  lake: string;
  paths: string[];
  /** Ephemerides may be left in their files if the lake can place their satellites without them. */
  orbitsMayWait: boolean;
}

type Read = ReturnType<Collector['finish']> & { source: SourceFile };

async function readJournal(path: string): Promise<Read | []> {
  let collector: Collector | undefined;
  let [name, version, cut] = ['', '', 0];
  for await (const line of createInterface({ input: createReadStream(path) })) {
    try {
      const entry = decodeLine(line);
      if ('version' in entry) [collector, name, version] = [new Collector(entry.site), entry.name, entry.version];
      else collector?.add(entry);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      cut++;
    }
  }
  const warnings = cut > 0 ? [`journal lines that were cut short: ${cut}`] : [];
  const source = { name, version, warnings, kind: 'observations', fileSha256: await fileSha256(path) };
  return collector ? { ...collector.finish(), source } : [];
}

async function readJournals(paths: string[]): Promise<Read[]> {
  const reads: (Read | [])[] = [];
  for (const path of paths) reads.push(await readJournal(path));
  return reads.flat();
}

/** New orbits make every station of three days stale, so those that only refine a known orbit can wait. */
function addsSatellite(lake: Lake, ephemerides: Ephemeris[]): boolean {
  const newestGpsS = ephemerides.reduce((newest, { toeGpsS }) => Math.max(newest, toeGpsS), 0);
  const { orbits } = loadSky(lake, dayOf(newestGpsS));
  return ephemerides.some(({ satellite, toeGpsS }) => !orbits.positionM(satellite, toeGpsS));
}

/** Returns the paths that were left for later. */
export async function merge({ lake: root, paths, orbitsMayWait }: MergeTask): Promise<string[]> {
  const lake = Lake.open(root);
  const stems = groupBy(paths.filter(existsSync), (path) => basename(path).split('.')[0]);
  const orbitPaths = stems.get(ORBITS) ?? [];
  stems.delete(ORBITS);

  const orbits = await readJournals(orbitPaths);
  const ephemerides = orbits.flatMap((read) => read.ephemerides);
  const waits = ephemerides.length > 0 && orbitsMayWait && !addsSatellite(lake, ephemerides);
  if (!waits && ephemerides.length > 0) {
    await storeProduct(lake, broadcastProduct(ephemerides), { ...orbits[0].source, kind: 'navigation' });
  }
  if (!waits) for (const path of orbitPaths) rmSync(path, { force: true });

  for (const own of stems.values()) {
    const found = (await readJournals(own)).flatMap(({ segments, source }) =>
      segments.flatMap((segment) => {
        const station = registerSite(lake, nameSite(segment.site.marker, ''), segment.site);
        return [...splitIntoDays(segment, source)].map((piece) => ({ id: { station, day: piece.day }, piece }));
      }),
    );
    for (const group of groupBy(found, ({ id }) => stationDayName(id)).values()) {
      const pieces = group.map(({ piece }) => piece);
      await updateStationDay(lake, group[0].id, pieces);
    }
    for (const path of own) rmSync(path, { force: true });
  }
  return waits ? orbitPaths : [];
}
