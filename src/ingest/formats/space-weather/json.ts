/** SWPC's JSON, as a table with a header row or as objects, and GFZ's JSON service. */
import { messageOf } from '../../../base/errors.js';
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import { HOUR_S, KP_STEP_S, type IndexName } from '../../../gnss/space-weather/indices.js';
import { fluxOfClass, type EventList, type ListName, type Report } from '../../../gnss/space-weather/reports.js';
import { scaleOf, swpcFacts } from './noaa-lists.js';
import { SeriesSet } from './series.js';
import { numberOf, utcOf } from './text.js';

/** Keys in lower case, values as text; null is empty. */
type Fields = Record<string, string | undefined>;

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replaceAll('\0', ''));
  } catch (error) {
    throw new FormatError(`the JSON is damaged or cut short (${messageOf(error)})`);
  }
}

function fieldsOf(entries: [string, unknown][]): Fields {
  const plain = (value: unknown): string =>
    typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  return Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), plain(value)]));
}

function recordsOf(text: string): Fields[] {
  const items = parse(text) as unknown[];
  if (!Array.isArray(items[0])) return items.map((item) => fieldsOf(Object.entries(item ?? {})));
  const names = items[0].map(String);
  return items.slice(1).map((row) => fieldsOf(names.map((name, at) => [name, (row as unknown[] | null)?.[at]])));
}

const XRAY_BANDS: Record<string, IndexName | undefined> = { '0.1-0.8nm': 'xray_long', '0.05-0.4nm': 'xray_short' };

export function readSwpcSeries(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('SWPC', warnings);
  set.status = 'quick-look';
  for (const [index, record] of recordsOf(text).entries()) {
    const utcS = utcOf(record.time_tag);
    const add = (name: IndexName, stepS: number, value = ''): void => {
      // SWPC serves a model's Dst and a running estimate of Kp under the same keys, each minute.
      if (utcS % stepS !== 0) {
        const problem = expected(`${name} every ${stepS} s, as it is observed`, record.time_tag!);
        throw new FormatError(`record ${index + 1}: ${problem}`);
      }
      if (value !== '' && !/^-?9{4,}/.test(value)) set.add(name, utcS, stepS, numberOf(value));
    };
    const band = XRAY_BANDS[record.energy ?? ''];
    if (Number.isNaN(utcS)) warnings.add(`record ${index + 1}: ${expected('a time', record.time_tag ?? '')}`);
    else if (band) {
      set.publisher = scaleOf(record.satellite ?? '16') === 'true' ? 'GOES' : 'GOES 8-15';
      // An eclipse reads 0.
      if (numberOf(record.flux) > 0) add(band, 60, record.flux);
    } else if ('dst' in record) add('dst', HOUR_S, record.dst);
    else if ('kp' in record && (record.observed ?? 'observed') === 'observed') {
      // Before 2023 `Kp` was whole and `Kp_fraction` held the thirds.
      add('kp', KP_STEP_S, record.kp_fraction ?? record.kp);
      add('ap', KP_STEP_S, record.a_running);
    }
  }
  return set;
}

function reportOf(record: Fields): Report | undefined {
  const { type = '', observatory = '', frequency = '', particulars1 = '', max_class: flareClass } = record;
  const [startUtcS, peakUtcS, endUtcS] = ['begin', 'max', 'end'].map((key) =>
    utcOf(record[`${key}_datetime`] ?? record[`${key}_time`]),
  );
  const peakValue = fluxOfClass(flareClass ?? '');
  const facts = peakValue
    ? ({ kind: 'flare', class: flareClass, peakValue, scale: scaleOf(record.satellite ?? '16') } as const)
    : swpcFacts(type, observatory, frequency, particulars1);
  return facts && { ...facts, startUtcS, peakUtcS, endUtcS };
}

export function readSwpcEvents(text: string, warnings: Warnings): EventList {
  const records = recordsOf(text);
  const list: ListName = 'max_class' in records[0] ? 'SWPC flare list' : 'SWPC edited events';
  const reports = records.flatMap((record, index) => {
    const report = reportOf(record);
    if (!Number.isNaN(report?.startUtcS)) return report ?? [];
    warnings.add(`record ${index + 1}: ${expected('a begin time', record.begin_datetime ?? record.begin_time ?? '')}`);
    return [];
  });
  const starts = reports.map(({ startUtcS }) => startUtcS).sort((a, b) => a - b);
  const coverage = starts.length > 0 ? [{ startUtcS: starts[0], endUtcS: starts.at(-1)! }] : [];
  return { list, reports, coverage, issuedUtcS: starts.at(-1) };
}

/** Parallel arrays: `datetime`, the index, and `status`. */
export function readGfzJson(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('GFZ', warnings);
  const { datetime = [], Kp, ap, status } = parse(text) as Record<string, (string | number | null)[] | undefined>;
  datetime.forEach((time, at) => {
    const utcS = utcOf(String(time));
    if (Number.isNaN(utcS)) return warnings.add(`record ${at + 1}: ${expected('a time', String(time))}`);
    set.status = status?.[at] === 'def' ? 'final' : 'provisional';
    for (const [name, value] of [
      ['kp', Kp?.[at]],
      ['ap', ap?.[at]],
    ] as const) {
      if (typeof value === 'number' && value >= 0) set.add(name, utcS, KP_STEP_S, value);
    }
  });
  return set;
}

/** A JSON array whose first item has all of these keys. */
export function jsonWith(...keys: string[]): RegExp {
  return new RegExp(String.raw`^\s*\[\s*[[{]${keys.map((key) => String.raw`(?=[^\]}]*"(${key})")`).join('')}`, 'i');
}

export const GFZ_JSON = /^\s*\{(?=[^]*"(Kp|ap)"\s*:\s*\[|[^]*GFZ)(?=[^]*"datetime"\s*:\s*\[|\s*"Kp")/;
