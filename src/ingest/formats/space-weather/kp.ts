/** Kp, ap and F10.7 from GFZ and from CelesTrak. */
import { expected, type Warnings } from '../../../base/problems.js';
import { KP_STEP_S } from '../../../gnss/space-weather/indices.js';
import { secondsOfDate } from '../../../gnss/time.js';
import { SeriesSet } from './series.js';
import { dataLinesOf, numberOf, numbersOf, utcOf } from './text.js';

const GFZ_DAILY_WORDS = 28;
const GFZ_THREE_HOURLY_WORDS = 10;

/** A line for each day, or for each three hours. Fill is −1; the last word is 0 until Kp is definitive. */
export function readGfz(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('GFZ', warnings);
  for (const [line, number] of dataLinesOf(text)) {
    const words = numbersOf(line);
    const dayUtcS = secondsOfDate(words[0], words[1], words[2]);
    const isWhole = !Number.isNaN(dayUtcS) && words.every(Number.isFinite);
    set.line = number;
    set.status = words.at(-1) === 0 ? 'provisional' : 'final';
    if (isWhole && words.length === GFZ_DAILY_WORDS) {
      set.addThreeHourly('kp', dayUtcS, words.slice(7, 15));
      set.addThreeHourly('ap', dayUtcS, words.slice(15, 23));
      set.addSolarFlux(dayUtcS, words[25], words[26]);
    } else if (isWhole && words.length === GFZ_THREE_HOURLY_WORDS && words[4] - words[3] === 1.5) {
      if (words[7] >= 0) set.add('kp', dayUtcS + words[3] * 3600, KP_STEP_S, words[7]);
      if (words[8] >= 0) set.add('ap', dayUtcS + words[3] * 3600, KP_STEP_S, words[8]);
    } else warnings.add(expected('a date and its Kp values', line), number);
  }
  return set;
}

const tenths = (values: number[]): number[] => values.map((value) => value / 10);

/** Rows marked PRD and PRM are predictions, and INT marks an F10.7 that was interpolated. */
export function readCelestrakCsv(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('CelesTrak', warnings);
  let names: string[] | undefined;
  for (const [line, number] of dataLinesOf(text)) {
    const cells = line.split(',').map((cell) => cell.trim().replaceAll('"', ''));
    if (cells.includes('BSRN')) names = cells;
    if (!names || names === cells) continue;
    const cell = (name: string): string => cells[names!.indexOf(name)];
    const eight = (name: string): number[] => [1, 2, 3, 4, 5, 6, 7, 8].map((slot) => numberOf(cell(name + slot)));
    const [dayUtcS, type] = [utcOf(cell('DATE')), cell('F10.7_DATA_TYPE')];
    set.line = number;
    if (Number.isNaN(dayUtcS) || !/^(OBS|INT|PRD|PRM)$/.test(type)) {
      warnings.add(expected('a date, its indices and their type', line), number);
    } else if (!type.startsWith('PR')) {
      set.addThreeHourly('kp', dayUtcS, tenths(eight('KP')));
      set.addThreeHourly('ap', dayUtcS, eight('AP'));
      if (type === 'OBS') set.addSolarFlux(dayUtcS, numberOf(cell('F10.7_OBS')), numberOf(cell('F10.7_ADJ')));
    }
  }
  return set;
}

const CELESTRAK_WORDS = 33;

/** Only the OBSERVED block. The adjusted F10.7 comes first here; a qualifier of 2 or more means it was not measured. */
export function readCelestrakText(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('CelesTrak', warnings);
  let isObserved = false;
  for (const [line, number] of dataLinesOf(text)) {
    if (/^\s*(BEGIN|END) /.test(line)) isObserved = line.trim() === 'BEGIN OBSERVED';
    else if (isObserved) {
      const words = numbersOf(line);
      const dayUtcS = secondsOfDate(words[0], words[1], words[2]);
      set.line = number;
      if (Number.isNaN(dayUtcS) || words.length < CELESTRAK_WORDS || !words.every(Number.isFinite)) {
        warnings.add(expected(`a date and its indices in ${CELESTRAK_WORDS} words`, line), number);
        continue;
      }
      set.addThreeHourly('kp', dayUtcS, tenths(words.slice(5, 13)));
      set.addThreeHourly('ap', dayUtcS, words.slice(14, 22));
      if (words[27] < 2) set.addSolarFlux(dayUtcS, words[30], words[26]);
    }
  }
  return set;
}
