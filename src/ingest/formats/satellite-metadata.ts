/** The IGS satellite metadata SINEX file (Steigenberger and Montenbruck 2024, doi:10.57677/metadata-sinex). */
import { expected, FormatError, type Warnings } from '../../base/problems.js';
import type { SatelliteFacts } from '../../gnss/satellites.js';
import { dayOf, dayOfDate, fullYear, SECONDS_PER_DAY } from '../../gnss/time.js';
import { Lines } from './lines.js';

/** `YYYY:DDD:SSSSS`, where all zeros mean "still valid". */
function sinexTimeS(text: string): number {
  const parts = /^(\d\d|\d{4}):(\d{3}):(\d{5})$/.exec(text);
  if (!parts) return NaN;
  const [year, dayOfYear, seconds] = parts.slice(1).map(Number);
  if (year === 0 && dayOfYear === 0) return Infinity;
  return (dayOfDate(fullYear(year), 1, 1) + dayOfYear - 1) * SECONDS_PER_DAY + seconds;
}

/** A fact holds for a day if it holds at that day's noon. */
const boundaryDay = (text: string): number => Math.ceil(sinexTimeS(text) / SECONDS_PER_DAY - 0.5);

const SPAN_SECTIONS = ['SATELLITE/PRN', 'SATELLITE/FREQUENCY_CHANNEL'];
const SPAN = /^([A-Z]\d{3}) +(\S+) +(\S+) +([A-Z]\d\d|-?\d+)(?: |$)/;

export function readSatelliteMetadata(bytes: Uint8Array, warnings: Warnings): SatelliteFacts {
  const lines = new Lines(bytes);
  lines.next();
  const issuedDay = dayOf(sinexTimeS(lines.text().split(/\s+/)[3] ?? ''));
  if (!Number.isFinite(issuedDay)) throw new FormatError(expected('a SINEX creation time', lines.text()), 1);

  const facts: SatelliteFacts = { issuedDay, assignments: [], channels: [] };
  const blocks = new Map<string, string>();
  let section = '';
  while (lines.next()) {
    const text = lines.raw();
    if (text.startsWith('+')) section = text.slice(1);
    else if (text.startsWith('-')) section = '';
    else if (!text.startsWith(' ')) continue;
    else if (section === 'SATELLITE/IDENTIFIER') blocks.set(lines.text(1, 4), lines.text(22, 16));
    else if (SPAN_SECTIONS.includes(section)) {
      const [, svn, from = '', to = '', value] = SPAN.exec(text.trim()) ?? [];
      const span = { svn, fromDay: boundaryDay(from), toDay: boundaryDay(to) };
      const isPrn = section === 'SATELLITE/PRN';
      if (!Number.isFinite(span.fromDay) || Number.isNaN(span.toDay) || isPrn !== Number.isNaN(Number(value))) {
        warnings.add(expected(`an SVN, two times and a ${isPrn ? 'PRN' : 'channel'}`, text), lines.number);
      } else if (span.fromDay >= span.toDay) continue;
      else if (isPrn) facts.assignments.push({ ...span, satellite: value, block: '' });
      else facts.channels.push({ ...span, channel: Number(value) });
    }
  }
  // A list that is cut short would override good facts with gaps.
  if (SPAN_SECTIONS.includes(section)) throw new FormatError(`the file ends inside ${section}`, lines.number);
  if (facts.assignments.length === 0) {
    throw new FormatError('expected satellite metadata, found a SINEX file with no SATELLITE/PRN entries');
  }
  for (const assignment of facts.assignments) {
    const block = blocks.get(assignment.svn);
    if (!block) throw new FormatError(`${assignment.svn} has a PRN but no block in SATELLITE/IDENTIFIER`);
    assignment.block = block;
  }
  return facts;
}
