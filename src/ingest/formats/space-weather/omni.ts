/** NASA's OMNI: hourly OMNI2, the high-resolution files, and OMNIWeb listings. Its F10.7 is the adjusted one. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import { HOUR_S, KP_STEP_S, type IndexName } from '../../../gnss/space-weather/indices.js';
import { dayOfDate, SECONDS_PER_DAY } from '../../../gnss/time.js';
import { SeriesSet } from './series.js';
import { dataLinesOf, numbersOf } from './text.js';

/** Fill is all nines, in a field whose width depends on the file: anything from `fill` up. */
const FIELDS = {
  bz: { fill: 999, label: /^BZ.*GSM/i },
  speed: { fill: 9999, label: /^(SW Plasma |Flow )?Speed/i },
  kp: { fill: 99, label: /^Kp/i },
  dst: { fill: 9999, label: /^Dst/i },
  symh: { fill: 9999, label: /^SYM.H/i },
  ae: { fill: 9999, label: /^AE/i },
  ap: { fill: 999, label: /^ap/i },
  f107_adjusted: { fill: 999.9, label: /^f10\.7/i },
} satisfies Partial<Record<IndexName, object>>;
type OmniIndex = keyof typeof FIELDS;

/** Hourly rows repeat these. */
const OWN_STEPS_S: Partial<Record<OmniIndex, number>> = {
  kp: KP_STEP_S,
  ap: KP_STEP_S,
  f107_adjusted: SECONDS_PER_DAY,
};

interface Layout {
  stepS: number;
  /** Each index's word, from 1. */
  words: Partial<Record<OmniIndex, number>>;
}

const HOURLY: Layout = {
  stepS: HOUR_S,
  words: { bz: 17, speed: 25, kp: 39, dst: 41, ae: 42, ap: 50, f107_adjusted: 51 },
};
const HIGH_RESOLUTION = { bz: 19, speed: 22, ae: 38, symh: 42 };

/** By the number of words in a line. */
const LAYOUTS: Record<number, Layout | undefined> = {
  46: { stepS: 60, words: HIGH_RESOLUTION },
  49: { stepS: 300, words: HIGH_RESOLUTION },
  55: HOURLY,
  57: HOURLY,
};

function timeOf([year, dayOfYear, hour, minute]: number[], stepS: number): number {
  const day = dayOfDate(year, 1, 1) + dayOfYear - 1;
  const intoHourS = stepS < HOUR_S ? minute * 60 : 0;
  const exists = dayOfYear >= 1 && day < dayOfDate(year + 1, 1, 1) && hour >= 0 && hour < 24 && intoHourS < HOUR_S;
  return exists && Number.isInteger(day + hour) ? day * SECONDS_PER_DAY + hour * HOUR_S + intoHourS : NaN;
}

function addRow(set: SeriesSet, words: number[], utcS: number, layout: Layout): void {
  for (const [name, word] of Object.entries(layout.words) as [OmniIndex, number][]) {
    const [value, stepS] = [words[word - 1], OWN_STEPS_S[name] ?? layout.stepS];
    if (value < FIELDS[name].fill && utcS % stepS === 0) set.add(name, utcS, stepS, name === 'kp' ? value / 10 : value);
  }
}

export function looksLikeOmni(head: string): boolean {
  const [first] = dataLinesOf(head);
  const words = numbersOf(first?.[0] ?? '');
  return words.length in LAYOUTS && words[0] >= 1963 && words.every(Number.isFinite) && timeOf(words, HOUR_S) < 5e9;
}

export function readOmni(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('OMNI', warnings);
  let count: number | undefined;
  for (const [line, number] of dataLinesOf(text)) {
    const words = numbersOf(line);
    const layout = LAYOUTS[(count ??= words.length)]!;
    const utcS = timeOf(words, layout.stepS);
    set.line = number;
    if (words.length === count && words.every(Number.isFinite) && !Number.isNaN(utcS)) addRow(set, words, utcS, layout);
    else warnings.add(expected(`a time and its values in ${count} words`, line), number);
  }
  return set;
}

/** The header numbers the parameters that were asked for. A saved page keeps its HTML around the table. */
export function readOmniListing(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('OMNI', warnings);
  const product = /Listing for (\S+)/.exec(text)![1];
  const stepS = { omni2: HOUR_S, omni_min: 60, omni_5min: 300 }[product.replace(/_def$/, '')];
  if (!stepS) throw new FormatError(expected('a listing of omni2, omni_min or omni_5min', product));
  const timeWords = stepS < HOUR_S ? 4 : 3;
  const layout: Layout = { stepS, words: {} };
  let [count, width] = [0, 0];
  for (const [line, number] of dataLinesOf(text)) {
    if (count === 0) {
      const [, place, label = ''] = /^\s*(\d+) (\D.*)/.exec(line) ?? [];
      const name = (Object.keys(FIELDS) as OmniIndex[]).find((each) => FIELDS[each].label.test(label));
      if (name) layout.words[name] = timeWords + Number(place);
      if (/^\s*(YYYY|YEAR) DOY/.test(line)) count = numbersOf(line).length;
    } else if (!/^\s*</.test(line)) {
      const words = numbersOf(line);
      const utcS = timeOf(words, stepS);
      const isCut = line.length < width && text.endsWith(line);
      [set.line, width] = [number, line.length];
      if (words.length === count && words.every(Number.isFinite) && !Number.isNaN(utcS) && !isCut)
        addRow(set, words, utcS, layout);
      else warnings.add(expected(`a time and its values in ${count} words`, line), number);
    }
  }
  return set;
}
