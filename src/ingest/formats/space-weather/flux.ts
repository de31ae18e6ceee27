/** Solar flux: GOES X-ray averages from NCEI, and RSTN radio flux each second. */
import { expected, FormatError, type Warnings } from '../../../base/problems.js';
import { FIRST_UNSCALED_GOES } from '../../../gnss/space-weather/indices.js';
import { secondsOfDate } from '../../../gnss/time.js';
import { SeriesSet } from './series.js';
import { dataLinesOf, utcOf } from './text.js';

/** Each channel's flux column, in the newer files and the older, and its quality flag. */
const CHANNELS = [
  { name: 'xray_long', columns: ['B_AVG', 'xl'], flag: 'B_QUAL_FLAG' },
  { name: 'xray_short', columns: ['A_AVG', 'xs'], flag: 'A_QUAL_FLAG' },
] as const;

/** Flagged minutes are eclipses and calibrations, which look like flares. Fill is −99999. */
export function readGoesCsv(text: string, warnings: Warnings): SeriesSet {
  const satellite = Number(/satellite_id = "GOES-(\d+)/.exec(text)?.[1]);
  if (!satellite) throw new FormatError('expected satellite_id in the header, which decides the scale of the fluxes');
  const set = new SeriesSet(satellite < FIRST_UNSCALED_GOES ? 'GOES 8-15' : 'GOES', warnings);
  const stepS = /_xrs_5m_/.test(text.slice(0, 500)) ? 300 : 60;
  let names: string[] = [];
  for (const [line, number] of dataLinesOf(text)) {
    const cells = line.split(',').map((cell) => cell.trim());
    if (cells[0] === 'time_tag') names = cells;
    if (names.length === 0 || names === cells) continue;
    const utcS = utcOf(cells[0]);
    if (Number.isNaN(utcS) || cells.length !== names.length || !/(e[+-]\d\d|-99999(\.0*)?)$/i.test(line)) {
      warnings.add(expected('a time and a value for each column', line), number);
      continue;
    }
    set.line = number;
    for (const { name, columns, flag } of CHANNELS) {
      const fluxWm2 = Number(cells[Math.max(...columns.map((column) => names.indexOf(column)))]);
      if (fluxWm2 > 0 && Number(cells[names.indexOf(flag)] ?? 0) === 0) set.add(name, utcS, stepS, fluxWm2);
    }
  }
  return set;
}

const RSTN_MHZ = [245, 410, 610, 1415, 2695, 4995, 8800, 15400] as const;
const RSTN_RECORD = /^[A-Z][A-Z\d]{2}[A-Z](\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(.*)$/;
const RSTN_START = /(?=[A-Z][A-Z\d]{2}[A-Z]\d{14})/;
const RSTN_STAMP_WIDTH = 18;

/** The format says 6; real files use 7 or 8. Most lines are whole, so the commonest full length tells. */
function rstnFieldWidth(text: string): number {
  const votes = new Map([6, 7, 8].map((width) => [width, 0]));
  for (const [line] of dataLinesOf(text)) {
    const ends = [...line.slice(RSTN_STAMP_WIDTH).matchAll(/\d(?= |$)/g)].map(({ index }) => index + 1);
    for (const [width, count] of votes) {
      if (ends.length > 0 && ends.every((end) => end % width === 0 && end <= 8 * width)) votes.set(width, count + 1);
    }
    if (Math.max(...votes.values()) >= 1000) break;
  }
  return [...votes].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
}

/** A field that overflows shifts the rest of its record, and a restart joins two records on a line. */
export function readRstn(text: string, warnings: Warnings): SeriesSet {
  const set = new SeriesSet('RSTN', warnings);
  const width = rstnFieldWidth(text);
  for (const [line, number] of dataLinesOf(text)) {
    for (const record of line.split(RSTN_START)) {
      const parts = RSTN_RECORD.exec(record.trimEnd());
      const [year, month, day, hour, minute, second] = parts?.slice(1, 7).map(Number) ?? [];
      const utcS = secondsOfDate(year, month, day, hour, minute, second);
      const body = parts?.[7] ?? '';
      const fields = RSTN_MHZ.map((_, at) => body.slice(at * width, (at + 1) * width));
      const isAligned = body.length % width === 0 && body.length <= 8 * width;
      if (Number.isNaN(utcS) || !isAligned || !fields.every((field) => /^ *(-?\d+|\/+|\*+)?$/.test(field))) {
        warnings.add(expected(`a station, a time and eight fluxes of width ${width}`, record), number);
        continue;
      }
      set.line = number;
      fields.forEach((field, at) => {
        if (/\d/.test(field) && !/^9+$/.test(field)) set.add(`radio_${RSTN_MHZ[at]}`, utcS, 1, Number(field));
      });
    }
  }
  return set;
}
