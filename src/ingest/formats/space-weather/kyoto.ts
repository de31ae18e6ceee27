/** WDC Kyoto's formats: hourly Dst in WDC columns, and SYM-H, Dst or AE in IAGA-2002. */
import { expected, type Warnings } from '../../../base/problems.js';
import { HOUR_S, type IndexName, type Status } from '../../../gnss/space-weather/indices.js';
import { secondsOfDate } from '../../../gnss/time.js';
import { SeriesSet } from './series.js';
import { dataLinesOf, numberOf, utcOf } from './text.js';

const WDC_FILL = 9999;
const WDC_LAST_HOUR_END = 116;

function statusOfVersion(version: string): Status {
  return version === '0' ? 'quick-look' : version === '1' ? 'provisional' : /\d/.test(version) ? 'final' : 'unstated';
}

/** Values touch (`-131-157`, `129999`), so only their columns part them. */
export function readWdcDst(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('WDC Kyoto', warnings);
  for (const [line, number] of dataLinesOf(text)) {
    if (line.startsWith('[')) continue;
    const field = (start: number, width: number): number => numberOf(line.slice(start, start + width));
    const year = 100 * (field(14, 2) || 19) + field(3, 2);
    const dayUtcS = secondsOfDate(year, field(5, 2), field(8, 2));
    const values = Array.from({ length: 24 }, (_, hour) => field(20 + 4 * hour, 4));
    if (!line.startsWith('DST') || line.length < WDC_LAST_HOUR_END || [dayUtcS, ...values].some(Number.isNaN)) {
      warnings.add(expected('a day of 24 Dst values', line), number);
      continue;
    }
    set.line = number;
    set.status = statusOfVersion(line[13]);
    const baseNt = 100 * (field(16, 4) || 0);
    values.forEach((value, hour) => {
      if (value !== WDC_FILL) set.add('dst', dayUtcS + hour * HOUR_S, HOUR_S, baseNt + value);
    });
  }
  return set;
}

const IAGA_COLUMNS: Record<string, IndexName | undefined> = { 'SYM-H': 'symh', DST: 'dst', AE: 'ae' };
/** 99999 is missing and 88888 not recorded. */
const IAGA_FILL = 88888;

export function readIaga(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('WDC Kyoto', warnings);
  let names: (IndexName | undefined)[] = [];
  let stepS = 60;
  let [date, dayUtcS] = ['', NaN];
  for (const [line, number] of dataLinesOf(text)) {
    if (line.endsWith('|')) {
      if (/^\s*Data Interval Type/i.test(line)) stepS = /hour|PT1H/i.test(line) ? HOUR_S : 60;
      if (/^\s*Data Type/i.test(line)) {
        set.status = /provisional|quasi/i.test(line)
          ? 'provisional'
          : /final|definitive/i.test(line)
            ? 'final'
            : 'quick-look';
      }
      if (line.startsWith('DATE'))
        names = line
          .slice(0, -1)
          .trim()
          .toUpperCase()
          .split(/\s+/)
          .map((name) => IAGA_COLUMNS[name]);
      continue;
    }
    const words = line.split(/\s+/);
    if (words[0] !== date) [date, dayUtcS] = [words[0], utcOf(words[0])];
    const clock = /^([01]\d|2[0-3]):([0-5]\d):/.exec(words[1]);
    if (!clock || Number.isNaN(dayUtcS) || words.length !== names.length || line.at(-3) !== '.') {
      warnings.add(expected('a time and a value for each column', line), number);
      continue;
    }
    set.line = number;
    const utcS = dayUtcS + Number(clock[1]) * HOUR_S + Number(clock[2]) * 60;
    names.forEach((name, column) => {
      const ownStepS = name === 'dst' ? HOUR_S : stepS;
      if (!name || Number(words[column]) >= IAGA_FILL) return;
      set.add(name, Math.floor(utcS / ownStepS) * ownStepS, ownStepS, Number(words[column]));
    });
  }
  return set;
}
