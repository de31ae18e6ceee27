/** Fixed-width fields shared by the writers. What does not fit is refused, never cut. */
import { formatDay, TICKS_PER_DAY, TICKS_PER_SECOND } from '../../gnss/time.js';
import { SPACE, ZERO } from './sink.js';
import type { RinexVersion, WrittenEpoch } from './written.js';

/** The program named in every file; it is how a reader knows simulated data. */
export const SIMULATOR_PROGRAM = 'slipscope simulator';
const SIMULATED_COMMENT = 'SIMULATED DATA: NOT OBSERVED BY ANY RECEIVER';

function fitting(text: string, width: number): string {
  if (text.length > width) throw new RangeError(`"${text}" does not fit a RINEX field of ${width} characters.`);
  return text;
}

export const left = (text: string, width: number): string => fitting(text, width).padEnd(width);

export function fixed(value: number, width: number, decimals = 0): string {
  if (!Number.isFinite(value)) throw new RangeError(`Expected a finite number for a RINEX field, found ${value}.`);
  return fitting(value.toFixed(decimals), width).padStart(width);
}

export const headerLine = (content: string, label: string): string => left(content, 60) + label;

/** The label that every file carries. It is dated by the data, so that the same input gives the same bytes. */
export function labelLines(day: number): string[] {
  const date = `${formatDay(day).replaceAll('-', '')} 000000 UTC`;
  return [
    headerLine(left(SIMULATOR_PROGRAM, 40) + date, 'PGM / RUN BY / DATE'),
    headerLine(SIMULATED_COMMENT, 'COMMENT'),
  ];
}

export function groupsOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

/** Year, month, day, hour, minute and second. */
export function calendarOf({ day, ticks }: Pick<WrittenEpoch, 'day' | 'ticks'>): number[] {
  if (!Number.isInteger(ticks) || ticks < 0 || ticks >= TICKS_PER_DAY) {
    throw new RangeError(`Expected whole ticks within a day, found ${ticks}.`);
  }
  const date = new Date(day * 86_400_000);
  const minutes = Math.floor(ticks / (60 * TICKS_PER_SECOND));
  const second = (ticks - minutes * 60 * TICKS_PER_SECOND) / TICKS_PER_SECOND;
  const time = [Math.floor(minutes / 60), minutes % 60, second];
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), ...time];
}

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** An epoch line up to its count of satellites or event lines. */
export function epochStart(epoch: WrittenEpoch, count: number, version: RinexVersion): string {
  const [year, month, day, hour, minute, second] = calendarOf(epoch);
  const rest = [month, day, hour, minute];
  const date =
    version === 2
      ? ` ${twoDigits(year % 100)}${rest.map((part) => fixed(part, 3)).join('')}`
      : `> ${year} ${rest.map(twoDigits).join(' ')}`;
  return date + fixed(second, 11, 7) + fixed(epoch.flag, 3) + fixed(count, 3);
}

/** The clock offset's field, F12.9 or F15.12, or undefined without one. */
export function clockField({ clockOffsetS }: WrittenEpoch, version: RinexVersion): string | undefined {
  if (clockOffsetS === undefined || Number.isNaN(clockOffsetS)) return undefined;
  return version === 2 ? fixed(clockOffsetS, 12, 9) : fixed(clockOffsetS, 15, 12);
}

export function toThousandths(value: number): number {
  const thousandths = Math.round(value * 1000);
  if (thousandths >= 1e13 || thousandths <= -1e12) throw new RangeError(`${value} does not fit RINEX's F14.3.`);
  return thousandths;
}

/** The character of an LLI or SSI. */
export function flagCode(flag: number): number {
  if (flag > 9 || flag < 0) throw new RangeError(`Expected an LLI or SSI from 0 to 9, found ${flag}.`);
  return flag >= 0 ? ZERO + flag : SPACE;
}
