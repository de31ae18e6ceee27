import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ingest } from '../../../src/index.js';
import { sqlTable } from '../../../src/analytics/holdings/sql.js';
import { circularPositionM, START_S } from '../../support/orbits.js';
import { labelled, navigationHeader, navigationRecord } from '../../support/products.js';
import { scratch } from '../../support/scratch.js';
import { fields, header, textOf, types3 } from '../formats/observations/support.js';

export const C_M_S = 299_792_458;
const HOME_M = [4e6, 3e5, 4.94e6];

export function folderOf(files: Record<string, string | Buffer>) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export async function ingested(input, options = {}) {
  const report = await ingest([typeof input === 'string' ? input : folderOf(input)], {
    lake: scratch(),
    jobs: 1,
    ...options,
  });
  const { lake } = report;
  const warnings = report.warnings.map(({ reason }) => reason).join('\n');
  return { lake, report, warnings, sql: async (query) => [...(await sqlTable(query, { lake })).rows] };
}

/** Six planes of five. */
const SKY = Array.from({ length: 30 }, (_, at) => ({
  satellite: `G${String(at + 1).padStart(2, '0')}`,
  phase: (at * 1.3) % (2 * Math.PI),
  node: Math.floor(at / 5),
}));

export const NAVIGATION = textOf([
  navigationHeader('3.04'),
  SKY.map(
    ({ satellite, phase, node }) =>
    navigationRecord(`${satellite} 2024 01 07 00 00 00`, [
      [0, 0, 0], [1, 0, 0, phase], [0, 0, 0, Math.sqrt(26_560_000)], [0, 0, node, 0],
      [0.96, 0, 0, 0], [0, 1, 2296, 0], [2, 0, 0, 1], [0, 4],
    ]), // prettier-ignore
  ),
]);

function recordsAt(second, placeM, signs) {
  const towardsM = (orbit, gpsS) => circularPositionM(gpsS, orbit.phase, orbit.node).map((m, axis) => m - placeM[axis]);
  return SKY.flatMap((orbit) => {
    const lineM = towardsM(orbit, START_S + second - 0.075);
    const rangeM = Math.hypot(...lineM);
    const sinElevation = lineM.reduce((sum, m, axis) => sum + m * placeM[axis], 0) / rangeM / Math.hypot(...placeM);
    if (sinElevation < 0.2) return [];
    // A thin shell of 20 TECU that gains 10 TECU an hour.
    const slantTecu = (20 + second / 360) / Math.sqrt(1 - 0.87 * (1 - sinElevation ** 2));
    const values = [1575.42e6, 1227.6e6].flatMap((hz, band) => {
      const delayM = (40.3e16 * slantTecu) / hz ** 2;
      return [rangeM + delayM, (signs[band] * (rangeM - delayM) * hz) / C_M_S];
    });
    return orbit.satellite + fields(...values);
  });
}

/** GPS observations under `NAVIGATION`, every 30 s from `fromS` into 2024-01-07. */
export function observations({
  marker = 'TEST',
  serial = '1',
  markerType = 'GEODETIC',
  fromS = 0,
  epochs = 10,
  eastM = (second: number) => 0 * second,
  headerEastM = 0,
  signs = [1, 1],
} = {}) {
  const time = (second) => new Date((START_S + second) * 1000).toISOString().slice(0, 19).replace(/\D/g, ' ');
  const head = header('3.04', [
    labelled(marker, 'MARKER NAME'),
    labelled(markerType, 'MARKER TYPE'),
    labelled(`${serial.padEnd(20)}BY HAND`, 'REC # / TYPE / VERS'),
    labelled(HOME_M.with(1, HOME_M[1] + headerEastM).join(' '), 'APPROX POSITION XYZ'),
    labelled(time(fromS), 'TIME OF FIRST OBS'),
    types3('G', ['C1C', 'L1C', 'C2W', 'L2W']),
  ]);
  const body = Array.from({ length: epochs }, (_, at) => fromS + 30 * at).map((second) => {
    const records = recordsAt(second, HOME_M.with(1, HOME_M[1] + eastM(second)), signs);
    return [`> ${time(second)}.0000000  0${String(records.length).padStart(3)}`, records];
  });
  return textOf([head, body]);
}
