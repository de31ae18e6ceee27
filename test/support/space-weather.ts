import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ingest } from '../../src/index.js';
import { scratch } from './scratch.js';

/** A day of Kyoto's WDC format. Hours not given are `rest`. */
export function dstLine(date, values, { version = 2, rest = -5 } = {}) {
  const hours = Array.from({ length: 24 }, (_, hour) => String(values[hour] ?? rest).padStart(4)).join('');
  return `DST${date.slice(2, 4)}${date.slice(5, 7)}*${date.slice(8)}  X${version}${date.slice(0, 2)}   0${hours} -10\n`;
}

/** A line of `count` words, all 0 but the first few and those in `words`, counted from 1. */
export function omniLine(count, time, words) {
  return `${Array.from({ length: count }, (_, at) => time[at] ?? words[at + 1] ?? 0).join(' ')}\n`;
}

export const OMNI2_FILL = { 17: 999.9, 25: '9999.', 39: 99, 41: 99999, 42: 9999, 50: 999, 51: 999.9 };

export function dailyEvents(date, rows, created = '2031 Jan 01 0357') {
  return `:Product: ${date.replaceAll(' ', '')}events.txt\n:Created: ${created} UT\n:Date: ${date}\n#Event Begin Max End\n\n${rows.join('\n')}\n`;
}

/** Ingests each text as a file with a name that says nothing. */
export async function lakeOf(texts, lake = join(scratch(), 'lake')) {
  const folder = scratch();
  texts.forEach((text, at) => writeFileSync(join(folder, `file-${at}`), text));
  return { lake, report: await ingest([folder], { lake, jobs: 1 }) };
}
