/** Finds the header of a user's CSV of events, under any title rows, and what each column means. */

const ALIASES = {
  kind: /^(event)?(kind|type|category)$|^event$/,
  date: /^(event)?(date|day)$/,
  start: /^(event)?(start|begin|onset|from)(date)?(time)?$/,
  peak: /^(event)?(peak|max|maximum)(date)?(time)?$|^(date)?time$/,
  end: /^(event)?(end|stop|to|finish)(date)?(time)?$/,
  class: /^(fl|flare|storm|xray)?(goes)?(class|cls)$/,
  value: /^(peak|max)?(value|flux|sfu)$|^(min|peak)?dst(min)?$/,
  name: /^(event)?(name|label|title|description)$/,
};
export type Field = keyof typeof ALIASES;

export interface Header {
  /** Lines before it. */
  skip: number;
  delimiter: string;
  names: string[];
  /** Each field's columns: a date and its time of day may stand apart. */
  columns: Record<Field, number[]>;
}

const MAX_TITLE_LINES = 30;

/** `Start time (UTC)` and `start_utc` are both `start…`. */
function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/\(.*\)|\[.*\]/, '')
    .replace(/[\s_]+(utc?|nt)\W*$/, '')
    .replace(/[^a-z]/g, '');
}

function headerOf(line: string, delimiter: string, skip: number): Header | undefined {
  const names = line.split(delimiter).map(plainName);
  const placesOf = (alias: RegExp): number[] => names.flatMap((name, at) => (alias.test(name) ? at : []));
  const columns = Object.fromEntries(
    Object.entries(ALIASES).map(([field, alias]) => [field, placesOf(alias)]),
  ) as Header['columns'];
  const has = (...fields: Field[]): boolean => fields.some((field) => columns[field].length > 0);
  const isEvents =
    (has('start', 'peak', 'date') && has('kind', 'class')) ||
    (has('start') && has('end') && has('name', 'value', 'peak'));
  return isEvents ? { skip, delimiter, names, columns } : undefined;
}

export function findHeader(text: string): Header | undefined {
  for (const [skip, line] of text.split(/\r\n?|\n/, MAX_TITLE_LINES).entries()) {
    for (const delimiter of [',', ';', '\t', '|']) {
      const header = headerOf(line, delimiter, skip);
      if (header) return header;
    }
  }
  return undefined;
}
