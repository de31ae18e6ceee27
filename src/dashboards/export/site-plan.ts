/** Which views a site holds: each page for each day and event, and the changes of filter that lead on from there. */
import type { Ask } from '../ask.js';
import { askCalendar, askEvents, askHoldings, distinct, pageOf, stationsOf, type Holdings } from '../lake.js';
import { PAGES, type Page } from '../pages.js';
import { resolveView } from '../resolve.js';
import { daysOf } from '../span.js';
import { FILTER_CHOICES, queryOfView, VIEW_DEFAULTS, type Choices, type View } from '../view.js';

export interface Subjects {
  /** Published with their filters. */
  days: string[];
  events: string[];
  /** Days that the lake has and the site does not. */
  withheld: string[];
}

export interface Planned {
  page: Page;
  view: View;
  /** Of a chosen day or event, and so with working filters. */
  isChosen?: boolean;
  /** A page as it opens on a chosen day or event. Its figures' data become downloads. */
  isOpening?: boolean;
  /** Whether each choice beside a figure, such as the signal, is published too. */
  withControls?: boolean;
}

/** Every value multiplies the work for figures that are not sums, so a site offers fewer than the server. */
const OFFERED = {
  control: ['auto', 'none'],
  'min-elevation': ['10', '20', '30'],
  'max-solar-zenith': ['any', '60', '90'],
  count: FILTER_CHOICES.count.slice(0, 2),
  bin: ['auto', '15m', '1h'],
} satisfies Choices;

/** These choose what is shown rather than filter it. */
const SUBJECT_KEYS = ['event', 'day', 'days'];
const MAX_MINOR_EVENTS = 30;

function valuesOf(key: keyof View, view: View, holdings: Holdings, choices: Choices): string[] {
  const present = stationsOf(holdings, view);
  if (key === 'station') return distinct(present, 'station');
  const isTracked = (system: string): boolean => present.some(({ signals }) => String(signals).includes(system));
  return key === 'system' ? FILTER_CHOICES.system.filter(isTracked) : (choices[key] ?? []);
}

/** `given` with every way of changing up to `most` of the filters. */
function* changesOf(given: View, options: [keyof View, string[]][], most: number): Generator<View> {
  yield given;
  if (most === 0) return;
  for (const [at, [key, values]] of options.entries()) {
    for (const value of values) yield* changesOf({ ...given, [key]: value }, options.slice(at + 1), most - 1);
  }
}

export async function planSite(
  subjects: Subjects,
  combine: number,
  ask: Ask,
): Promise<{ views: Planned[]; choices: Choices }> {
  const [holdings, { events }] = await Promise.all([askHoldings(ask, (await askCalendar(ask)).days), askEvents(ask)]);
  const resolve = (given: Partial<View>): Promise<View> => resolveView({ ...VIEW_DEFAULTS, ...given }, ask);
  const lacksOrbits = holdings.stored.some((row) => Number(row.records_without_orbit) > 0);
  const masks = [...OFFERED['min-elevation'], ...(lacksOrbits ? ['none'] : [])];
  const listed = events.filter(
    ({ id, strength }, at) => subjects.events.includes(id) || strength >= 1 || at < MAX_MINOR_EVENTS,
  );
  const ofEvents = await Promise.all(listed.map((event) => resolve({ event: event.id, page: pageOf(event) })));
  const lengths = [...new Set(['1', ...ofEvents.map(({ days }) => days)])].sort();
  const choices = { ...OFFERED, 'min-elevation': masks, days: lengths };

  const planned = new Map<string, Planned>();
  const add = async (page: Page, given: View, flags: Partial<Planned> = {}): Promise<void> => {
    const view = await resolve(given);
    if (daysOf(view).some((day) => subjects.withheld.includes(day))) return;
    const key = queryOfView(view);
    planned.set(key, { page, view, ...planned.get(key), ...flags });
  };
  const open = async (page: Page, subject: Partial<View>, isChosen: boolean): Promise<void> => {
    const given = { ...VIEW_DEFAULTS, ...subject, page: page.name };
    const view = await resolve(given);
    const options = page.filters
      .filter((key) => !SUBJECT_KEYS.includes(key))
      .map((key): [keyof View, string[]] => [
        key,
        valuesOf(key, view, holdings, choices).filter((value) => value !== view[key]),
      ]);
    await add(page, given, isChosen ? { isChosen, isOpening: true, withControls: combine > 0 } : {});
    if (!isChosen) return;
    for (const changed of changesOf(given, options, combine)) await add(page, changed, { isChosen });
    // On a page about one station, the station and its signal are what is shown, not filters.
    if (!view.station || combine === 0) return;
    const shown = options.filter(([key]) => key === 'station' || key === 'system');
    for (const changed of changesOf(given, shown, 2)) await add(page, changed, { isChosen, withControls: true });
  };

  for (const page of PAGES) {
    await open(page, {}, false);
    for (const day of holdings.days) await open(page, { day }, subjects.days.includes(day));
    for (const { event, day, days, page: own } of ofEvents) {
      const isChosen = subjects.events.includes(event);
      if (isChosen || own === page.name || days !== '1')
        await open(page, { event, day, days }, isChosen && own === page.name);
    }
  }
  return { views: [...planned.values()], choices };
}
