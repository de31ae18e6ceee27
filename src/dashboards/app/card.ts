/** One figure on the page, through its loading, drawn, empty and failed states. */
import embed from 'vega-embed';
import { sentences } from '../captions.js';
import type { Canvas, Control, Drawn, Figure, LinkTable } from '../figure.js';
import type { Span } from '../span.js';
import type { View } from '../view.js';
import { amend, givenView, go, link } from './address.js';
import { button, element, find, prose, setOptions } from './dom.js';
import { downloadButtons } from './downloads.js';
import { ProgressLine } from './progress.js';
import { ask, askFor } from './source.js';
import { makeZoomable } from './zoom.js';

export const darkScheme = matchMedia('(prefers-color-scheme: dark)');

function tableOf({ headings, rows }: LinkTable): HTMLElement {
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  const body = rows.map(({ cells: [first, ...others], link: view }) =>
    element('tr', {}, ...[link(first, view), ...others].map((cell) => element('td', {}, cell))),
  );
  return element(
    'div',
    { className: 'table' },
    element('table', {}, element('thead', {}, head), element('tbody', {}, ...body)),
  );
}

/** Where there is no figure, the notes are the explanation, so they are open. */
function notesOf({ notes, empty }: Drawn): HTMLElement[] {
  if (notes.length === 0) return [];
  const summary = element('summary', {}, `${notes.length} note${notes.length === 1 ? '' : 's'} on the data`);
  const items = notes.map((note) => element('li', {}, ...prose(note)));
  return [element('details', { open: !!empty && notes.length <= 3 }, summary, element('ul', {}, ...items))];
}

export class Card {
  readonly box: HTMLElement;
  private readonly downloads = element('div', { className: 'downloads' });
  private readonly controls = element('div', { className: 'controls' });
  private readonly body = element(
    'div',
    { className: 'body' },
    element('p', { className: 'state loading' }, 'Loading…'),
  );
  private readonly caption = element('figcaption');
  private view!: View;
  private readonly progress = new ProgressLine();
  /** Of the latest drawing, so that a slow one cannot replace a later one. */
  private turn = new AbortController();
  private finalize?: () => void;

  constructor(readonly figure: Figure) {
    const top = element('div', { className: 'top' }, element('h2', {}, figure.title), this.downloads);
    const properties = {
      id: figure.name,
      className: figure.half ? 'half' : '',
      ariaBusy: 'true',
      ariaLabel: figure.title,
    };
    this.box = element('figure', properties, top, this.controls, this.progress.box, this.body, this.caption);
  }

  dispose(): void {
    this.turn.abort();
    this.finalize?.();
  }

  /** Dims what it shows, and drops the drawing under way. */
  outdate(): void {
    this.turn.abort();
    this.box.ariaBusy = 'true';
    this.progress.restart();
  }

  async draw(view: View): Promise<void> {
    this.outdate();
    const { signal: left } = (this.turn = new AbortController());
    this.view = view;
    const canvas = { widthPx: this.body.clientWidth, dark: darkScheme.matches };
    try {
      const followed = askFor({ left, onStatus: (status) => this.progress.show(status) });
      const drawn = await this.figure.load(view, followed, canvas);
      if (left.aborted) return;
      const { content, finalize } = await this.render(drawn);
      if (left.aborted) return finalize?.();
      this.finalize?.();
      this.finalize = finalize;
      this.show(drawn, content, canvas);
    } catch (error) {
      if (left.aborted) return;
      const words = prose(`This figure could not be drawn. ${(error as Error).message} `);
      this.body.replaceChildren(
        element(
          'p',
          { className: 'state failed', role: 'alert' },
          ...words,
          button('Try again', () => void this.draw(view)),
        ),
      );
      for (const part of [this.caption, this.downloads]) part.replaceChildren();
    }
    // After a failure, its other queries may still run.
    this.outdate();
    this.box.ariaBusy = 'false';
  }

  private async render({ spec, table, empty }: Drawn): Promise<{ content: HTMLElement; finalize?: () => void }> {
    if (!spec) return { content: table ? tableOf(table) : element('p', { className: 'state' }, ...prose(empty ?? '')) };
    const content = element('div', { className: 'chart' });
    const { view, finalize } = await embed(content, spec, {
      actions: false,
      renderer: 'svg',
      defaultStyle: false,
      tooltip: { theme: 'page' },
    });
    view.addEventListener('click', (_, item) => {
      const target = (item?.datum as { link?: Partial<View> } | undefined)?.link;
      if (!target) return;
      go(target);
      scrollTo(0, 0);
    });
    makeZoomable(content, spec.usermeta?.span as Span | undefined);
    return { content, finalize };
  }

  private show(drawn: Drawn, content: HTMLElement, canvas: Canvas): void {
    const { figure, view } = this;
    this.body.replaceChildren(content);
    this.caption.replaceChildren(element('p', {}, ...prose(sentences(drawn.caption, drawn.hint))), ...notesOf(drawn));
    const name = [drawn.data?.simulated && 'simulated', figure.name, view.station, view.day].filter(Boolean).join('-');
    const forPaper = (): Promise<Drawn> => figure.load(view, ask, { ...canvas, dark: false });
    this.downloads.replaceChildren(...downloadButtons(drawn, name, figure.title, forPaper));
    const controls = drawn.controls ?? [];
    for (const old of [...this.controls.children].slice(controls.length)) old.remove();
    controls.forEach((control, at) => this.showControl(control, this.controls.children[at]));
    if (drawn.headline) find('#headline').textContent = drawn.headline;
  }

  /** Reuses the field that is there, which may be in the middle of a drag. */
  private showControl({ key, label, kind, options, value }: Control, old: Element | undefined): void {
    const made =
      kind === 'select'
        ? [element('select')]
        : [element('input', { type: 'range' }), element('span', { ariaHidden: 'true' })];
    const box = old ?? this.controls.appendChild(element('label', { className: kind }, label, ...made));
    const [field, readout] = box.children;
    if (field instanceof HTMLSelectElement) {
      setOptions(field, options, value);
      field.onchange = () => go({ ...givenView(), [key]: field.value });
    } else if (field instanceof HTMLInputElement) {
      const at = options.findIndex((option) => option.value === value);
      Object.assign(field, { max: options.length - 1, value: at, ariaValueText: options[at].label });
      readout.textContent = options[at].label;
      field.oninput = () => void this.draw({ ...this.view, [key]: options[field.valueAsNumber].value });
      field.onchange = () => amend({ [key]: options[field.valueAsNumber].value });
    }
  }
}
