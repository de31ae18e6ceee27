/** The address bar is the only state. */
import { queryOfView, viewFromQuery, type View } from '../view.js';
import { element } from './dom.js';

export const givenView = (): View => viewFromQuery(location.search);

export function go(view: Partial<View>): void {
  history.pushState(null, '', `?${queryOfView(view)}`);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** For a change that one figure redraws by itself, and that Back should skip. */
export function amend(changes: Partial<View>): void {
  history.replaceState(null, '', `?${queryOfView({ ...givenView(), ...changes })}`);
}

/** A real link, so that it can be copied or opened in a new tab. */
export function link(text: string, view: Partial<View>): HTMLAnchorElement {
  const onclick = (click: MouseEvent): void => {
    if (click.ctrlKey || click.metaKey || click.shiftKey) return;
    click.preventDefault();
    go(view);
    scrollTo(0, 0);
  };
  return element('a', { href: `?${queryOfView(view)}`, onclick }, text);
}
