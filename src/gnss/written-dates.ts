/** Dates and times as people and spreadsheets write them. */
import { dayOfDate, parseDay, SECONDS_PER_DAY } from './time.js';

export type DateOrder = 'day-first' | 'month-first';

export interface When {
  /** NaN if the text is no date. */
  utcS: number;
  hasClock: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const CLOCK =
  /(?:^|[T\s,]+)(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([AP]M)?\s*(?:Z|UTC?|GMT)?\s*(?:([+-])(\d\d?):?(\d\d)?)?$/i;
/** The only spelling whose order is open: with dots the day always leads. */
const OPEN_ORDER = /^(\d{1,2})[/-](\d{1,2})[/-](\d{4})\b/;

function monthOf(word: string): number {
  return word.length >= 3 ? MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1 : 0;
}

function dayOfText(text: string, order: DateOrder | undefined): number {
  if (/^\d{4}-\d{3}$/.test(text)) return parseDay(text);
  const words = (
    /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.replace(/(?<=\d)(st|nd|rd|th)\b/i, '').split(/[-/.,\s]+/)
  ).filter(Boolean);
  if (/^(mon|tue|wed|thu|fri|sat|sun)/i.test(words[0])) words.shift();
  if (words.length !== 3) return NaN;
  const [first, second, third] = words.map((word) => (/^\d+$/.test(word) ? Number(word) : monthOf(word)));
  if (/^\d{4}$/.test(words[0])) return dayOfDate(first, second, third);
  if (!/^\d{4}$/.test(words[2])) return NaN;
  const isMonthFirst = /\D/.test(words[0]) || (OPEN_ORDER.test(text) && order === 'month-first');
  return isMonthFirst ? dayOfDate(third, first, second) : dayOfDate(third, second, first);
}

/** Seconds into the UTC day of the time that ends `text`, and what stands before it. */
export function splitClock(text: string): { date: string; clockS?: number } {
  const parts = CLOCK.exec(
    text.replace(/^(\d{8}T\d\d)(\d\d)(\d\d)?/, (_, a: string, b: string, c = '00') => `${a}:${b}:${c}`),
  );
  if (!parts) return { date: text };
  const [, hours, minutes, seconds = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = parts;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zoneS = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60);
  const localS = hour * 3600 + Number(minutes) * 60 + Number(seconds.replace(',', '.'));
  const exists = localS <= SECONDS_PER_DAY && !(half && Number(hours) > 12);
  return { date: text.slice(0, parts.index), clockS: exists ? localS - zoneS : NaN };
}

export function parseWhen(text: string, order?: DateOrder): When {
  const { date, clockS } = splitClock(text);
  return { utcS: dayOfText(date, order) * SECONDS_PER_DAY + (clockS ?? 0), hasClock: clockS !== undefined };
}

/** What a date such as `28/10/2003` shows of its file's order. Undefined if the order makes no difference to it. */
export function orderShown(text: string): DateOrder | 'ambiguous' | undefined {
  const [first, second] = OPEN_ORDER.exec(text)?.slice(1).map(Number) ?? [];
  if (first === second) return undefined;
  return first > 12 ? 'day-first' : second > 12 ? 'month-first' : 'ambiguous';
}
