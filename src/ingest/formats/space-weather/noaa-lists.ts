/** NOAA's lists of flares and bursts: SWPC's daily events, the old yearly reports and NCEI's science reports. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import { FIRST_UNSCALED_GOES } from '../../../gnss/space-weather/indices.js';
import { classOfFlux, fluxOfClass, type EventList, type Report } from '../../../gnss/space-weather/reports.js';
import { dayOfDate, SECONDS_PER_DAY } from '../../../gnss/time.js';
import { parseWhen } from '../../../gnss/written-dates.js';
import { clockS, daysCovered, timesOnDay } from './reports.js';
import { dataLinesOf, linesOf, numberOf, utcOf } from './text.js';

/** RSTN's frequency between L2 and L1. */
const BURST_MHZ = '1415';

/** `observatory` reads `G15`, `16` or, in old lists, `GO8`. */
export function scaleOf(observatory: string): Report['scale'] {
  return Number(/\d+/.exec(observatory)?.[0]) >= FIRST_UNSCALED_GOES ? 'true' : 'operational';
}

/** What an XRA or RBR row of SWPC's events says, apart from its times. Other rows give nothing. */
export function swpcFacts(
  type: string,
  observatory: string,
  frequency: string,
  particulars: string,
): Omit<Report, 'startUtcS' | 'peakUtcS' | 'endUtcS'> | undefined {
  if (type === 'RBR' && frequency === BURST_MHZ) return { kind: 'burst', peakValue: numberOf(particulars) };
  if (type !== 'XRA') return undefined;
  const peakValue = fluxOfClass(particulars);
  return { kind: 'flare', class: peakValue ? particulars : undefined, peakValue, scale: scaleOf(observatory) };
}

/** A letter before a time means before, after or uncertain. */
const TIME = String.raw`\s+[ABU]?(\d{4}|/{4})`;
const DAILY_ROW = new RegExp(
  String.raw`^\s*\d+\s*(\+?)${TIME}${TIME}${TIME}\s+(\S+)\s+(?:\S\s+)?([A-Z]{3})\b\s*(\S*)\s*(\S*)`,
);

export function readDailyEvents(text: string, warnings: Warnings): EventList {
  const list: EventList = { list: 'SWPC daily events', reports: [], coverage: [] };
  const others: Report[] = [];
  let [day, createdUtcS] = [NaN, NaN];
  for (const [line, number] of linesOf(text)) {
    const created = /^:Created:\s*(\d{4} \w{3} \d\d) (\d\d)(\d\d)/.exec(line);
    if (created) list.issuedUtcS = createdUtcS = parseWhen(`${created[1]} ${created[2]}:${created[3]}`).utcS;
    const date = /^:Date:\s*(\d{4} \d\d \d\d)|Edited Events for (\d{4} \w{3} \d\d)/i.exec(line);
    const dayUtcS = date ? parseWhen(date[1]?.replaceAll(' ', '-') ?? date[2]).utcS : NaN;
    if (date && dayUtcS !== day * SECONDS_PER_DAY) {
      day = dayUtcS / SECONDS_PER_DAY;
      if (Number.isNaN(day)) throw new FormatError(expected('a date', line), number);
      // Today's file is complete only up to its making.
      list.coverage.push({ startUtcS: dayUtcS, endUtcS: Math.min(dayUtcS + SECONDS_PER_DAY, createdUtcS || Infinity) });
    }
    if (date || /^[#:]|^NO EVENT REPORTS/i.test(line)) continue;
    const [, plus, start = '', peak, end, observatory, type, frequency, particulars] = DAILY_ROW.exec(line) ?? [];
    const facts = swpcFacts(type, observatory, frequency, particulars);
    // A file that stops at `190` may have said 19000.
    const isCut = text.endsWith(line) && line.endsWith(particulars);
    if (!type || Number.isNaN(day) || (facts && (Number.isNaN(clockS(start)) || isCut))) {
      warnings.add(expected('a whole event row under a date', line), number);
    } else if (facts) {
      (plus ? list.reports : others).push({ ...facts, ...timesOnDay(day, clockS(start), clockS(peak), clockS(end)) });
    }
  }
  // A plus marks the report that SWPC prefers, so those come first.
  return { ...list, reports: [...list.reports, ...others] };
}

/** The times are start, end, peak, and the magnitude is times ten. Years joined with `cat` share a line. */
export function readYearlyFlares(text: string, warnings: Warnings): EventList {
  const reports: Report[] = [];
  for (const [line, number] of dataLinesOf(text)) {
    for (const record of line.split(/(?=31777\d{6} {2}\d{4})/)) {
      const field = (start: number, width: number): number => numberOf(record.slice(start, start + width));
      const day = dayOfDate(field(5, 2) + (field(5, 2) >= 70 ? 1900 : 2000), field(7, 2), field(9, 2));
      const [startS, endS, peakS] = [13, 18, 23].map((start) => clockS(record.slice(start, start + 4)));
      const flareClass = `${record[59]}${(field(60, 3) / 10).toFixed(1)}`;
      const peakValue = fluxOfClass(flareClass);
      if (record.length < 63 || Number.isNaN(day + startS + peakValue)) {
        if (/\w/.test(record)) warnings.add(expected('a date, three times and a flare class', record), number);
        continue;
      }
      const times = timesOnDay(day, startS, peakS, endS);
      if (Number.isNaN(times.peakUtcS) && peakS >= 0)
        warnings.add('the peak is outside the flare, and is left out', number);
      reports.push({ kind: 'flare', ...times, class: flareClass, peakValue, scale: 'operational' });
    }
  }
  return { list: 'NOAA yearly flare report', reports, coverage: coveredYears(reports) };
}

/** A file may join years that do not follow one another. */
function coveredYears(reports: Report[]): EventList['coverage'] {
  const yearOf = ({ startUtcS }: Report): number => new Date(startUtcS * 1000).getUTCFullYear();
  return [...new Set(reports.map(yearOf))].flatMap((year) =>
    daysCovered(reports.filter((each) => yearOf(each) === year)),
  );
}

/** `time` is the peak. Fluxes of every year are on the true scale. */
export function readScienceFlares(text: string, warnings: Warnings): EventList {
  const reports: Report[] = [];
  let names: string[] = [];
  for (const [line, number] of dataLinesOf(text)) {
    const cells = line.split(',').map((cell) => cell.trim().replaceAll('"', ''));
    if (cells.includes('xrsb_irrad')) names = cells;
    if (names === cells) continue;
    const cell = (name: string): string => cells[names.indexOf(name)];
    const [startUtcS, peakUtcS, endUtcS] = ['start_time', 'time', 'end_time'].map((name) => utcOf(cell(name)));
    const fluxWm2 = numberOf(cell('xrsb_irrad'));
    const peakValue = fluxWm2 > 0 ? fluxWm2 : fluxOfClass(cell('flare_class'));
    if (cells.length < names.length || Number.isNaN(peakUtcS + peakValue)) {
      warnings.add(expected('a peak time, a flux and a value for each column', line), number);
      continue;
    }
    const facts = { class: cell('flare_class') || classOfFlux(peakValue), peakValue, scale: 'true' } as const;
    reports.push({ kind: 'flare', startUtcS: startUtcS || peakUtcS, peakUtcS, endUtcS, ...facts });
  }
  return { list: 'NCEI science flare report', reports, coverage: coveredYears(reports) };
}
