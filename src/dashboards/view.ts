/** Everything a reader can choose. The page's URL holds all of it, under the names of the command's flags. */

/** An empty value leaves the choice to `resolveView`, or to the figure. */
export const VIEW_DEFAULTS = {
  page: '',
  event: '',
  day: '',
  /** How many days are shown, from `day` on. */
  days: '',
  /** A day, `auto` or `none`. */
  control: '',
  station: '',
  system: '',
  'min-elevation': '10',
  /** Degrees, or `any`. */
  'max-solar-zenith': '',
  count: 'missing,flagged',
  bin: 'auto',
  /** The zoom, in GPS time. */
  from: '',
  to: '',
  /** The moment that a map shows, and what it shows. */
  at: '',
  layer: '',
  /** The signal of the Station page's SNR panels, such as S2W. */
  signal: '',
};

export type View = typeof VIEW_DEFAULTS;

/** What the filter bar offers. Days, events and stations come from the lake; an empty value is "all". */
export const FILTER_CHOICES = {
  days: ['1', '2', '3', '5', '7'],
  system: ['', 'GPS', 'GLONASS', 'Galileo', 'BeiDou', 'SBAS', 'QZSS', 'NavIC'],
  'min-elevation': ['0', '10', '20', '30', '40', 'none'],
  'max-solar-zenith': ['any', '30', '60', '70', '80', '90'],
  count: ['missing,flagged', 'missing,flagged,jumps', 'missing', 'flagged', 'jumps'],
  bin: ['auto', '1m', '5m', '15m', '1h'],
} satisfies Partial<Record<keyof View, string[]>>;

/** Narrower lists, for a source that cannot answer everything. */
export type Choices = Partial<Record<keyof View, string[]>>;

export function viewFromQuery(query: string): View {
  const given = new URLSearchParams(query);
  return Object.fromEntries(
    Object.entries(VIEW_DEFAULTS).map(([name, fallback]) => [name, given.get(name) || fallback]),
  ) as View;
}

export function queryOfView(view: Partial<View>): string {
  const changed = Object.entries(view).filter(([name, value]) => value !== VIEW_DEFAULTS[name as keyof View]);
  return new URLSearchParams(changed).toString().replaceAll('%3A', ':').replaceAll('%2C', ',');
}
