/** Observation headers of RINEX 2.11, 3.04 and 4.00. */
import { calendarOf, fixed, groupsOf, headerLine, labelLines, left } from './fields.js';
import type { RinexVersion, WrittenEpoch, WrittenHeader } from './written.js';

const VERSION_NUMBERS = { 2: 2.11, 3: 3.04, 4: 4 };

/** A list that runs over several lines, with `lead` before the first. */
function continued(lead: string, items: readonly string[], perLine: number, label: string): string[] {
  return groupsOf(items, perLine).map((group, i) =>
    headerLine((i === 0 ? lead : ' '.repeat(lead.length)) + group.join(''), label),
  );
}

function sharedTypeLines({ types }: WrittenHeader): string[] {
  const [shared = [], ...others] = Object.values(types);
  if (shared.some((type) => type.length !== 2) || others.some((list) => list.join() !== shared.join())) {
    throw new RangeError('RINEX 2 needs the same list of two-character types for every system.');
  }
  const items = shared.map((type) => type.padStart(6));
  return [
    headerLine(fixed(1, 6) + fixed(1, 6), 'WAVELENGTH FACT L1/2'),
    ...continued(fixed(shared.length, 6), items, 9, '# / TYPES OF OBSERV'),
  ];
}

function systemLines({ types, glonassChannels = {} }: WrittenHeader, version: RinexVersion): string[] {
  const lines = Object.entries(types).flatMap(([system, list]) => {
    const items = list.map((type) => ` ${left(type, 3)}`);
    return continued(system + fixed(list.length, 5), items, 13, 'SYS / # / OBS TYPES');
  });
  lines.push(headerLine('DBHZ', 'SIGNAL STRENGTH UNIT'));
  const slots = Object.entries(glonassChannels).map(([satellite, channel]) => `${satellite} ${fixed(channel, 2)} `);
  lines.push(...continued(`${fixed(slots.length, 3)} `, slots, 8, 'GLONASS SLOT / FRQ #'));
  // RINEX 4 made these two optional; in 3.04 blank values mean "unknown".
  if (version === 3) {
    lines.push(...Object.keys(types).map((system) => headerLine(system, 'SYS / PHASE SHIFT')));
    if (types.R) lines.push(headerLine('', 'GLONASS COD/PHS/BIS'));
  }
  return lines;
}

export function observationHeaderLines(header: WrittenHeader, version: RinexVersion, first?: WrittenEpoch): string[] {
  const systems = Object.keys(header.types);
  const kind = left('OBSERVATION DATA', 20) + (systems.length === 1 ? systems[0] : 'M');
  const triple = (values: readonly number[]): string => values.map((value) => fixed(value, 14, 4)).join('');
  const lines = [
    headerLine(left(fixed(VERSION_NUMBERS[version], 9, 2), 20) + kind, 'RINEX VERSION / TYPE'),
    ...labelLines(first?.day ?? 0),
    ...(header.comments ?? []).map((comment) => headerLine(comment, 'COMMENT')),
    headerLine(header.marker, 'MARKER NAME'),
    headerLine(left('SIMULATED', 20) + 'SIMULATED', 'OBSERVER / AGENCY'),
    headerLine(left('1', 20) + left(header.receiver, 20) + '1', 'REC # / TYPE / VERS'),
    headerLine(left('1', 20) + 'SIMULATED       NONE', 'ANT # / TYPE'),
    headerLine(triple(header.positionM), 'APPROX POSITION XYZ'),
    headerLine(triple([0, 0, 0]), 'ANTENNA: DELTA H/E/N'),
    ...(version === 2 ? sharedTypeLines(header) : systemLines(header, version)),
  ];
  if (header.intervalS !== undefined) lines.push(headerLine(fixed(header.intervalS, 10, 3), 'INTERVAL'));
  if (first) {
    const time = calendarOf(first).map((part, i) => (i < 5 ? fixed(part, 6) : fixed(part, 13, 7)));
    lines.push(headerLine(`${time.join('')}     GPS`, 'TIME OF FIRST OBS'));
  }
  return [...lines, headerLine('', 'END OF HEADER')];
}
