/** A figure's data, pictures and spec as files. */
import { parse, View as VegaView } from 'vega';
import { compile } from 'vega-lite';
import type { Result, Value } from '../../analytics/engine/results/table.js';
import type { Drawn } from '../figure.js';
import { button, element } from './dom.js';

/** 300 dots an inch, for a figure 1,000 px wide set across a page. */
const PNG_SCALE = 2.5;

/** Spreadsheets run text that starts like a formula, so it gets a leading apostrophe. */
function csvOf({ columns, rows }: Result): string {
  const cell = (value: Value = null): string =>
    typeof value === 'string' && /^[=+\-@\t\r]|[",\r\n]/.test(value)
      ? `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`
      : String(value ?? '');
  const names = columns.map(({ name }) => name);
  return [names, ...rows.map((row) => names.map((name) => row[name]))]
    .map((cells) => `${cells.map((each) => cell(each)).join()}\n`)
    .join('');
}

async function pictureOf<T>({ spec }: Drawn, take: (view: VegaView) => Promise<T>): Promise<T> {
  const view = new VegaView(parse(compile(spec!).spec), { renderer: 'none' });
  return take(view).finally(() => view.finalize());
}

const FORMATS: Record<string, { ending: string; make: (drawn: Drawn) => BlobPart | Promise<BlobPart> }> = {
  CSV: { ending: 'csv', make: ({ data }) => csvOf(data!) },
  SVG: { ending: 'svg', make: (drawn) => pictureOf(drawn, (view) => view.toSVG()) },
  PNG: {
    ending: 'png',
    async make(drawn) {
      const canvas = await pictureOf(drawn, (view) => view.toCanvas(PNG_SCALE));
      return new Promise<Blob>((done) => canvas.toBlob((blob) => done(blob!)));
    },
  },
  Spec: { ending: 'vl.json', make: ({ spec, caption }) => JSON.stringify({ ...spec, description: caption }) },
};

/** `forPaper` draws the figure again in the light theme, whatever the screen's. */
export function downloadButtons(
  drawn: Drawn,
  name: string,
  title: string,
  forPaper: () => Promise<Drawn>,
): HTMLElement[] {
  return Object.entries(FORMATS)
    .filter(([label]) => (label === 'CSV' ? drawn.data : drawn.spec))
    .map(([label, { ending, make }]) => {
      const save = async (): Promise<void> => {
        const href = URL.createObjectURL(new Blob([await make(await forPaper())]));
        element('a', { href, download: `${name}.${ending}` }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      };
      return button(label, () => void save(), `Download ${label}: ${title}`);
    });
}
