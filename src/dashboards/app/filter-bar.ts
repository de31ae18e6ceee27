/** The filter bar that the pages share. Its fields last from page to page, so the keyboard keeps its place. */
import { distinct, nameOf, pageOf, stationsOf, type DashboardEvent, type Holdings } from '../lake.js';
import type { Page } from '../pages.js';
import { DAY_MS, daysOf, timeMs } from '../span.js';
import { FILTER_CHOICES, type View } from '../view.js';
import { givenView, go } from './address.js';
import { element, find, setOptions } from './dom.js';
import { publishedChoices } from './source.js';

interface Field {
  label: string;
  /** How a value reads. */
  word?: (value: string) => string;
  /** What no longer makes sense once it changes. */
  clears?: (keyof View)[];
}

const ZOOM = ['from', 'to', 'at'] as const;
const degrees = (value: string): string => (/^-?\d/.test(value) ? `${value}°` : value);

const FIELDS: Partial<Record<keyof View, Field>> = {
  event: { label: 'Event', clears: ['day', 'days', 'control', ...ZOOM] },
  day: { label: 'Day', clears: ['event', 'control', ...ZOOM] },
  days: { label: 'Length', word: (value) => `${value} day${value === '1' ? '' : 's'}`, clears: [...ZOOM] },
  control: { label: 'Control day' },
  station: { label: 'Station', word: (value) => value || 'all' },
  system: { label: 'System', word: (value) => value || 'all', clears: ['signal'] },
  'min-elevation': { label: 'Elevation from', word: degrees },
  'max-solar-zenith': { label: 'Solar zenith under', word: degrees },
  count: {
    label: 'Slips count',
    word: (value) => value.replaceAll(',', ' + ').replace('missing + flagged + jumps', 'all three'),
  },
  bin: { label: 'Bin', word: (value) => value.replace(/(\d)m$/, '$1 min').replace(/(\d)h$/, '$1 h') },
};

const FARTHEST_CONTROL_MS = 366 * DAY_MS;
let shown: View;

const selects = Object.entries(FIELDS).map(([name, { label, clears = [] }]) => {
  const select = element('select', { name, id: `filter-${name}` });
  select.onchange = () => {
    const cleared = Object.fromEntries(clears.map((each) => [each, '']));
    const kept =
      name === 'event' || name === 'day'
        ? {}
        : { event: shown.event, day: shown.day, days: shown.days.replace(/^1$/, '') };
    go({ ...givenView(), page: shown.page, ...cleared, ...kept, [name]: select.value });
  };
  const box = element('div', { hidden: true }, element('label', { htmlFor: select.id }, label), select);
  find('#filters').append(box);
  return { name: name as keyof View, select, box };
});

export function showFilters(page: Page, view: View, holdings: Holdings, events: DashboardEvent[]): void {
  shown = view;
  const present = stationsOf(holdings, view);
  const suited = events.filter(
    (event) => pageOf(event) === page.name && (event.strength >= 1 || event.id === view.event),
  );
  const isControl = (day: string): boolean =>
    !daysOf(view).includes(day) && Math.abs(timeMs(day) - timeMs(view.day)) <= FARTHEST_CONTROL_MS;
  const isTracked = (system: string): boolean => present.some(({ signals }) => String(signals).includes(system));
  const values: Partial<Record<keyof View, string[]>> = {
    ...FILTER_CHOICES,
    event: suited.map(({ id }) => id),
    day: holdings.days,
    control: ['auto', 'none', ...holdings.days.filter(isControl)],
    station: [...(page.name === 'station' ? [] : ['']), ...distinct(present, 'station').sort()],
    system: FILTER_CHOICES.system.filter((system) => (system ? isTracked(system) : page.name !== 'blocks')),
  };
  const words: Partial<Record<keyof View, Field['word']>> = {
    event(id) {
      const event = suited.find((each) => each.id === id);
      return event
        ? `${nameOf(event)}, ${String(event.row.peak_utc)
            .slice(0, event.kind === 'storm' ? 10 : 16)
            .replace('T', ' ')}`
        : 'none';
    },
  };
  for (const { name, select, box } of selects) {
    box.hidden = !page.filters.includes(name);
    const offered = values[name]!.filter((value) => publishedChoices()[name]?.includes(value) ?? true);
    const word = words[name] ?? FIELDS[name]!.word ?? String;
    setOptions(
      select,
      [...new Set([...offered, view[name]])].map((value) => ({ value, label: word(value) })),
      view[name],
    );
  }
}
