/** Address templates, such as `IGS/obs/{YYYY}/{DDD}/{file}`. */
import { dayOfDate, formatDay, GPS_WEEK_ZERO_S, SECONDS_PER_DAY } from '../../gnss/time.js';

export const DATE_FIELDS = ['YYYY', 'YY', 'MM', 'DD', 'DDD', 'WWWW', 'D'];
export const STATION_FIELDS = ['ssss', 'SSSS', 'SITE', 'file'];

export function dateFields(day: number): Record<string, string> {
  const [YYYY, MM, DD] = formatDay(day).split('-');
  const gpsDays = day - GPS_WEEK_ZERO_S / SECONDS_PER_DAY;
  return {
    ...{ YYYY, MM, DD, YY: YYYY.slice(2) },
    DDD: String(day - dayOfDate(Number(YYYY), 1, 1) + 1).padStart(3, '0'),
    WWWW: String(Math.floor(gpsDays / 7)).padStart(4, '0'),
    D: String(gpsDays % 7),
  };
}

export function fieldsOf(template: string): string[] {
  return [...template.matchAll(/\{([^}]*)\}/g)].map(([, name]) => name);
}

export function fill(template: string, day: number, { code = '', site = '', file = '' } = {}): string {
  const fields: Record<string, string> = { ...dateFields(day), ssss: code.toLowerCase(), SSSS: code, SITE: site, file };
  return template.replace(/\{([^}]*)\}/g, (_, name: string) => fields[name]);
}
