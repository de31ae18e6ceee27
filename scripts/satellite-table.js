// Renews the built-in table: npm run build && node scripts/satellite-table.js igs_satellite_metadata.snx
import { readFileSync, writeFileSync } from 'node:fs';
import { Warnings } from '../dist/base/problems.js';
import { formatDay } from '../dist/gnss/time.js';
import { readSatelliteMetadata } from '../dist/ingest/formats/satellite-metadata.js';

const warnings = new Warnings();
const { issuedDay, assignments, channels } = readSatelliteMetadata(readFileSync(process.argv[2]), warnings);
if (warnings.count > 0) throw new Error(warnings.list().join('\n'));

const when = ({ fromDay, toDay }) => `@${formatDay(fromDay)}/${Number.isFinite(toDay) ? formatDay(toDay) : ''}`;
const lines = [...new Map(assignments.map(({ svn, block }) => [svn, block]))].map(([svn, block]) =>
  [
    svn,
    block,
    ...assignments.filter((span) => span.svn === svn).map((span) => span.satellite + when(span)),
    ...channels.filter((span) => span.svn === svn).map((span) => `k${span.channel}${when(span)}`),
  ].join(' '),
);

writeFileSync(
  new URL('../src/gnss/satellite-table.ts', import.meta.url),
  `/**
 * Facts from the satellite metadata of the International GNSS Service (Steigenberger and Montenbruck 2024,
 * doi:10.57677/metadata-sinex), reduced to whole days by scripts/satellite-table.js.
 * One vehicle a line: SVN, block, then each PRN and GLONASS channel (k) as what@first day/day after the last.
 */
export const SATELLITE_TABLE_ISSUED = '${formatDay(issuedDay)}';

export const SATELLITE_TABLE = \`
${lines.join('\n')}
\`;
`,
);
