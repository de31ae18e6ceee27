/** Everything a reader can choose. The page's URL holds all of it, under the same names as the command's flags. */

export const VIEW_DEFAULTS = {
  day: '',
  station: '',
  'min-elevation': '10',
  'max-solar-zenith': '',
  bin: '5m',
};

export type View = typeof VIEW_DEFAULTS;

export function viewFromQuery(query: string): View {
  const given = new URLSearchParams(query);
  return Object.fromEntries(
    Object.entries(VIEW_DEFAULTS).map(([name, fallback]) => [name, given.get(name) ?? fallback]),
  ) as View;
}

export function queryOfView(view: View): string {
  const changed = Object.entries(view).filter(([name, value]) => value !== VIEW_DEFAULTS[name as keyof View]);
  return new URLSearchParams(changed).toString();
}

/** The view as an analysis's flags. */
export function flagsOf(view: View): Record<string, string> {
  return Object.fromEntries(Object.entries(view).filter(([, value]) => value !== ''));
}

/** The filters in words, for captions. */
export function describeView(view: View): string {
  return [
    view.day,
    view.station && `station ${view.station}`,
    view['min-elevation'] === 'none' ? 'no elevation mask' : `elevation ≥ ${view['min-elevation']}°`,
    view['max-solar-zenith'] && `solar zenith < ${view['max-solar-zenith']}°`,
  ]
    .filter(Boolean)
    .join(', ');
}
