/** Which observation files a worker stores together, and in what order. */
import { groupBy } from '../../base/collections.js';
import { stationDayName, type Lake } from '../../lake/lake.js';
import { codeOfMarker, nameSite, registerSite } from '../../lake/sites.js';
import type { Storable } from './corrections.js';
import { formatOf } from './formats.js';
import { markerOf } from './log-file.js';

/** Registering sites here, in path order, decides who keeps a shared code whichever worker is faster. */
function plannedStationDay(lake: Lake, member: Storable): string {
  const { header, name, path } = member;
  if (!header) return formatOf(member).isLog ? markerOf(member) : path;
  const siteName = nameSite(header.site.marker, name);
  const station = registerSite(lake, siteName, header.site);
  return Number.isFinite(header.day) ? stationDayName({ station, day: header.day }) : path;
}

const isRenamed = ({ header, name }: Storable): boolean =>
  !!header && nameSite(header.site.marker, name).code !== codeOfMarker(header.site.marker);

/**
 * Groups of one station-day each, in day order, so that a worker loads a day's orbits once. A renamed copy is known by
 * its content, so it waits in a second wave for what has its marker's own name.
 */
export function planWaves<File extends Storable>(lake: Lake, files: File[]): File[][][] {
  const groups = [...groupBy(files, (file) => plannedStationDay(lake, file))]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([, group]) => group);
  const waves = groupBy(groups, (group) => group.every(isRenamed));
  return [waves.get(false) ?? [], waves.get(true) ?? []];
}
