/** The app: shows the page that the address names, and again whenever the address changes. */
import { headingOf } from '../heading.js';
import { askEvents, askHoldings } from '../lake.js';
import { PAGES, type Page } from '../pages.js';
import { resolveView } from '../resolve.js';
import { daysOf } from '../span.js';
import type { View } from '../view.js';
import { givenView, link } from './address.js';
import { Card, darkScheme } from './card.js';
import { button, element, find, prose } from './dom.js';
import { drawInOrder } from './draw-order.js';
import { showFilters } from './filter-bar.js';
import { LIVE, showLive } from './live.js';
import { ask, publishedChoices } from './source.js';
import { showZoom } from './zoom.js';

let shown: { page?: Page; cards: Card[] } = { cards: [] };
let turn = new AbortController();
let leaveLive: (() => void) | undefined;

/** A published site has no server to follow. */
const livePages = (): (typeof LIVE)[] => (globalThis.slipscopePublished ? [] : [LIVE]);

function showTabs(given: View, view?: View): void {
  // The days go along if the reader chose them, or an event; otherwise each page finds its own best.
  const days = view && (given.day || given.event) ? { day: view.day, days: view.days.replace(/^1$/, '') } : {};
  const hadFocus = find('nav').contains(document.activeElement);
  const tabs = [...PAGES, ...livePages()].map(({ name, title }) => {
    const tab = link(title, view ? { ...given, ...days, page: name, at: '' } : { page: name });
    return Object.assign(tab, { ariaCurrent: name === (view ?? given).page ? 'page' : null });
  });
  find('nav').replaceChildren(...tabs);
  if (hadFocus) tabs.find((tab) => tab.ariaCurrent)?.focus();
}

function showHeading(title: string, summary: (Node | string)[]): void {
  document.title = `${title} · slipscope`;
  find('h1').textContent = title;
  find('#summary').replaceChildren(...summary);
  find('#headline').textContent = '';
}

function setPage(page: Page | undefined): void {
  find('#filter-bar').hidden = !page;
  if (page === shown.page) return;
  for (const card of shown.cards) card.dispose();
  shown = { page, cards: page?.figures.map((figure) => new Card(figure)) ?? [] };
  find('#figures').replaceChildren(...shown.cards.map(({ box }) => box));
}

function showInstead(title: string, ...advice: (Node | string)[]): void {
  setPage(undefined);
  showTabs(givenView());
  find('#zoom').hidden = true;
  showHeading(title, advice);
}

/** A published site may not have the usual default of a filter. */
function withinChoices(view: View): View {
  const entries = Object.entries(publishedChoices()).filter(([name, choices]) => {
    const value = view[name as keyof View];
    return value !== '' && !new URLSearchParams(location.search).has(name) && !choices.includes(value);
  });
  return { ...view, ...Object.fromEntries(entries.map(([name, [first]]) => [name, first])) };
}

async function show(): Promise<void> {
  turn.abort();
  const [given, { signal: left }] = [givenView(), (turn = new AbortController())];
  find('main').ariaBusy = 'true';
  leaveLive?.();
  if (livePages().some(({ name }) => name === given.page)) {
    showInstead(LIVE.title);
    leaveLive = showLive(given);
    return;
  }
  try {
    const view = await resolveView(withinChoices(given), ask);
    const [holdings, { events }] = await Promise.all([askHoldings(ask, view.day ? daysOf(view) : []), askEvents(ask)]);
    if (left.aborted) return;
    find('#simulated').hidden = !holdings.status.simulated;
    const page = PAGES.find(({ name }) => name === view.page);
    if (!page)
      throw new Error(`page: expected one of ${PAGES.map(({ name }) => name).join(', ')}, found '${view.page}'.`);
    if (holdings.days.length === 0) {
      showInstead(
        'The lake is empty',
        ...prose('Add RINEX files with `slipscope ingest PATH` and reload, or try `slipscope demo`.'),
      );
    } else {
      const { title, summary } = headingOf(
        view,
        holdings,
        events.find(({ id }) => id === view.event),
      );
      setPage(page);
      showHeading(title, [summary]);
      showTabs(given, view);
      showFilters(page, view, holdings, events);
      showZoom(view, page.filters.includes('bin'));
      void drawInOrder(shown.cards, view, left);
    }
  } catch (error) {
    if (left.aborted) return;
    const ways = element(
      'span',
      { className: 'ways' },
      button('Try again', () => void show()),
      link('Go to the Overview', {}),
    );
    showInstead('This page cannot be shown', ...prose((error as Error).message), ways);
  }
  find('main').ariaBusy = 'false';
}

let [widthPx, resizing] = [innerWidth, 0];
addEventListener('resize', () => {
  // A phone changes its height as it scrolls.
  if (innerWidth === widthPx) return;
  widthPx = innerWidth;
  clearTimeout(resizing);
  resizing = window.setTimeout(() => void show(), 200);
});
addEventListener('popstate', () => void show());
darkScheme.addEventListener('change', () => void show());
find('.skip').onclick = (click) => {
  click.preventDefault();
  find('#figures').focus();
};
(find('#filter-bar') as HTMLDetailsElement).open = innerWidth >= 700;
void show();
