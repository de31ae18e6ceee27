/** Global TEC maps at a station, interpolated as Schaer, Gurtner and Feltens (1998) describe for IONEX. */
import type { Place } from '../../gnss/pierce.js';
import { firstFrom } from '../../gnss/tec/rays.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { literal } from '../../lake/database.js';
import type { Lake } from '../../lake/lake.js';
import { readRows, scanNumbers } from '../../lake/parquet.js';
import { listProductFiles, plainParquet } from '../../lake/products/products.js';

/** A file's first and last maps also serve this far outside it: GPS midnight is some seconds before UT's. */
const SLACK_S = 60;

interface Axes {
  source: string;
  agency: string;
  timesUtcS: number[];
  latitudesDeg: number[];
  longitudesDeg: number[];
}

/** The node before `value` and the share of the node after; undefined outside the axis. */
function bracket(axis: number[], value: number): [node: number, share: number] | undefined {
  if (!(value >= axis[0] && value <= axis[axis.length - 1])) return undefined;
  const node = Math.max(0, firstFrom(axis, value) - 1);
  return [node, axis.length > 1 ? (value - axis[node]) / (axis[node + 1] - axis[node]) : 0];
}

/** A node with no weight is not read, so that a missing value there does no harm. */
function blend([node, share]: [number, number], valueAt: (node: number) => number): number {
  return (share < 1 ? (1 - share) * valueAt(node) : 0) + (share > 0 ? share * valueAt(node + 1) : 0);
}

export class TecMaps {
  readonly tecu: Float32Array;

  constructor(readonly axes: Axes) {
    this.tecu = new Float32Array(axes.timesUtcS.length * axes.latitudesDeg.length * axes.longitudesDeg.length);
    this.tecu.fill(NaN);
  }

  cell(map: number, row: number, column: number): number {
    return (map * this.axes.latitudesDeg.length + row) * this.axes.longitudesDeg.length + column;
  }

  /** Between consecutive maps, each turned with the Sun (the paper's third formula), and bilinear within them. */
  at({ latitudeDeg, longitudeDeg }: Place, utcS: number): number {
    const { timesUtcS, latitudesDeg, longitudesDeg } = this.axes;
    const nearestS = Math.max(timesUtcS[0], Math.min(timesUtcS[timesUtcS.length - 1], utcS));
    const rows = bracket(latitudesDeg, latitudeDeg);
    if (!rows || Math.abs(nearestS - utcS) > SLACK_S) return NaN;
    return blend(bracket(timesUtcS, nearestS)!, (map) => {
      const eastDeg = longitudeDeg + (360 * (utcS - timesUtcS[map])) / SECONDS_PER_DAY - longitudesDeg[0];
      const columns = bracket(longitudesDeg, longitudesDeg[0] + (((eastDeg % 360) + 360) % 360));
      return columns ? blend(rows, (row) => blend(columns, (column) => this.tecu[this.cell(map, row, column)])) : NaN;
    });
  }
}

/** A day's maps with the closing one of the next midnight. Of several files, the one with the most maps serves. */
export async function readMaps(lake: Lake, day: number): Promise<TecMaps | undefined> {
  if (listProductFiles(lake, 'tec_maps', [day]).length === 0) return undefined;
  const files = plainParquet(listProductFiles(lake, 'tec_maps', [day, day + 1]));
  const rows = `(SELECT * FROM ${files} WHERE epoch(time_utc) <= ${(day + 1) * SECONDS_PER_DAY})`;
  const axis = (column: string): string => `list_sort(list(DISTINCT ${column}::DOUBLE))`;
  const [axes] = await readRows<Axes>(`
    SELECT source, agency, ${axis('epoch(time_utc)')} AS "timesUtcS", ${axis('latitude')} AS "latitudesDeg",
      ${axis('longitude')} AS "longitudesDeg"
    FROM ${rows} GROUP BY ALL HAVING count(DISTINCT height_km) = 1 ORDER BY len("timesUtcS") DESC, agency, source LIMIT 1`);
  if (!axes) return undefined;
  const maps = new TecMaps(axes);
  const own = `(SELECT * FROM ${rows} WHERE source = ${literal(axes.source)})`;
  await scanNumbers(['epoch(time_utc)', 'latitude', 'longitude', 'vtec'], own, ([time, north, east, tecu], count) => {
    for (let at = 0; at < count; at++) {
      const [row, column] = [firstFrom(axes.latitudesDeg, north[at]), firstFrom(axes.longitudesDeg, east[at])];
      maps.tecu[maps.cell(firstFrom(axes.timesUtcS, time[at]), row, column)] = tecu[at];
    }
  });
  return maps;
}
