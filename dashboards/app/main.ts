/** The page: a filter bar and its figures. The URL is the only state. */
import embed from 'vega-embed';
import type { Result } from '../../analytics/results/table.js';
import type { Figure, Request } from '../figure.js';
import { SLIP_FIGURES } from '../figures/slip-density.js';
import { queryOfView, viewFromQuery, type View } from '../view.js';

const form = document.querySelector('form')!;
const field = (name: string): HTMLSelectElement => form.elements.namedItem(name) as HTMLSelectElement;

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

async function ask({ analysis, flags }: Request): Promise<Result> {
  const response = await fetch(`api/${analysis}?${new URLSearchParams({ ...flags, format: 'result' })}`);
  const body = (await response.json()) as Result & { error?: string };
  if (!response.ok) throw new Error(body.error);
  return body;
}

async function draw(figure: Figure, view: View, box: HTMLElement): Promise<void> {
  const [chart, caption] = [element('div'), element('figcaption', 'Loading…')];
  box.append(element('h2', figure.title), chart, caption);
  box.id = figure.name;
  box.ariaBusy = 'true';
  try {
    const result = await ask(figure.request(view));
    const canvas = { widthPx: box.clientWidth, dark: matchMedia('(prefers-color-scheme: dark)').matches };
    if (result.rows.length > 0)
      await embed(chart, figure.spec(result, view, canvas), { actions: false, renderer: 'svg' });
    caption.textContent = [result.rows.length > 0 ? figure.caption(result, view) : 'No data.', ...result.notes].join(
      ' ',
    );
  } catch (error) {
    caption.textContent = (error as Error).message;
  }
  box.ariaBusy = 'false';
}

function show(): void {
  const view = viewFromQuery(location.search);
  view.day ||= field('day').options[0]?.value ?? '';
  for (const [name, value] of Object.entries(view)) field(name).value = value;
  const boxes = SLIP_FIGURES.map(() => element('figure'));
  document.querySelector('main')!.replaceChildren(...boxes);
  SLIP_FIGURES.forEach((figure, index) => void draw(figure, view, boxes[index]));
}

const status = await ask({ analysis: 'status', flags: {} });
document.getElementById('simulated')!.hidden = !status.simulated;
for (const name of ['day', 'station']) {
  const values = new Set(status.rows.flatMap((row) => (row[name] === null ? [] : String(row[name]))));
  field(name).append(...[...values].sort().map((value) => new Option(value)));
}
form.addEventListener('submit', (event) => event.preventDefault());
form.addEventListener('change', () => {
  history.pushState(null, '', `?${queryOfView(Object.fromEntries(new FormData(form)) as View)}`);
  show();
});
addEventListener('popstate', show);
show();
