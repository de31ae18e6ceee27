import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ingest } from '../../src/index.js';
import { scratch } from './scratch.js';

const record = (text, label) => text.padEnd(60) + label;
const field = (value) => {
  const [number, lli = ' '] = Array.isArray(value) ? value : [value];
  return number === null ? ' '.repeat(16) : `${number.toFixed(3).padStart(14)}${lli} `;
};

/**
 * A small GPS file with no orbits, for counting by hand. `epochs` maps `hh:mm:ss` to each satellite's values of
 * `types`: a number, null for a blank, or [number, LLI].
 */
export function handMadeRinex({
  station = 'TEST',
  day = '2020-01-01',
  receiver = 'BY HAND',
  positionM = [4_000_000, 300_000, 4_940_000],
  types,
  epochs,
}) {
  const lines = [
    record('     3.04           OBSERVATION DATA    G', 'RINEX VERSION / TYPE'),
    record(station, 'MARKER NAME'),
    record(' '.repeat(20) + receiver, 'REC # / TYPE / VERS'),
    record(positionM.map((each) => each.toFixed(4).padStart(14)).join(''), 'APPROX POSITION XYZ'),
    record(`G  ${String(types.length).padStart(3)} ${types.join(' ')}`, 'SYS / # / OBS TYPES'),
    record('', 'END OF HEADER'),
  ];
  for (const [time, satellites] of Object.entries<Record<string, unknown[]>>(epochs)) {
    const count = String(Object.keys(satellites).length).padStart(3);
    lines.push(`> ${day.replaceAll('-', ' ')} ${time.replaceAll(':', ' ')}.0000000  0${count}`);
    for (const [satellite, values] of Object.entries(satellites)) lines.push(satellite + values.map(field).join(''));
  }
  return `${lines.join('\n')}\n`;
}

export async function handMadeLake(...files) {
  const [folder, lake] = [scratch(), join(scratch(), 'lake')];
  files.forEach((file, index) => writeFileSync(join(folder, `${index}.rnx`), handMadeRinex(file)));
  const { refused } = await ingest([folder], { lake });
  if (refused.length > 0) throw new Error(JSON.stringify(refused));
  return lake;
}
