/** Writes a static site, by drawing every planned view and recording what its figures ask. */
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../base/errors.js';
import { PACKAGE_ROOT, VERSION } from '../../base/package-root.js';
import type { OnProgress } from '../../base/progress.js';
import type { Result, Value } from '../../analytics/engine/results/table.js';
import type { Inputs } from '../../analytics/holdings/inputs.js';
import { askOf, type Ask, type Source } from '../ask.js';
import type { Drawn, Figure } from '../figure.js';
import { askCalendar, askEvents } from '../lake.js';
import { PAGES } from '../pages.js';
import { describeSpan, wholeSpan } from '../span.js';
import { queryOfView, type View } from '../view.js';
import { Recorder } from './recorder.js';
import { MANIFEST } from './site-files.js';
import { dataPage, indexPage, methodPage, type Download, type Provenance } from './site-pages.js';
import { planSite, type Planned, type Subjects } from './site-plan.js';

/** What this folder may not import for itself. */
export interface Publisher {
  /** Its `status` lists only the site's days, and its answers hold no local path. */
  source: Source;
  inputsOf(days: string[]): Promise<Inputs>;
  csvOf(result: Result): string;
  onProgress: OnProgress;
}

const CANVAS = { widthPx: 1200, dark: false };
/** One view's figures are built while another's queries run. */
const VIEWS_AT_ONCE = 3;

async function drawView({ page, view, withControls }: Planned, ask: Ask): Promise<[Figure, Drawn][]> {
  const load = (figure: Figure, shown: View): Promise<Drawn | undefined> =>
    figure.load(shown, ask, CANVAS).catch((cause: Error) => {
      if (cause instanceof UsageError) return undefined;
      throw new Error(`${figure.name} on the ${page.title} page for ${view.day} failed: ${cause.message}`, { cause });
    });
  const all: [Figure, Drawn][] = [];
  for (const figure of page.figures) {
    const drawn = await load(figure, view);
    if (drawn) all.push([figure, drawn]);
    // A slider moves within the answer that it has.
    for (const { key, options } of drawn?.controls?.filter(({ kind }) => withControls && kind === 'select') ?? []) {
      for (const { value } of options) await load(figure, { ...view, [key]: value });
    }
  }
  return all;
}

export async function writeSite(
  folder: string,
  subjects: Subjects,
  combine: number,
  publisher: Publisher,
): Promise<{ views: number }> {
  const { onProgress } = publisher;
  // A station or an event may have chosen a control day of its own, which only the notes tell.
  const daysUsed = new Set<Value | undefined>();
  const recorder = new Recorder(folder, async (request) => {
    const result = await publisher.source(request);
    for (const { code, values } of result.noteDetails) if (code === 'control-chosen') daysUsed.add(values?.day);
    daysUsed.add(result.rows[0]?.control_day);
    return result;
  });
  const [ask, askWidely] = [recorder.ask, recorder.askWidely].map(askOf);
  const { views, choices } = await planSite(subjects, combine, ask);

  mkdirSync(join(folder, 'downloads'));
  const downloads = new Map<string, Download>();
  const offer = ({ view }: Planned, { name, title }: Figure, { data, caption }: Drawn): void => {
    if (!data?.rows.length) return;
    const csv = publisher.csvOf(data);
    const hash = createHash('sha256').update(csv).digest('hex').slice(0, 8);
    const path = `downloads/${data.simulated ? 'simulated-' : ''}${name}-${view.day}-${hash}.csv`;
    writeFileSync(join(folder, path), csv);
    downloads.set(path, { subject: describeSpan(wholeSpan(view)), title, caption, path, rows: data.rows.length });
  };
  const progress = { step: 'Publishing views', done: 0, total: views.length };
  onProgress(progress);
  const waiting = [...views];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const figures = await drawView(next, next.isChosen ? askWidely : ask);
      for (const [figure, drawn] of next.isOpening ? figures : []) offer(next, figure, drawn);
      onProgress({ ...progress, done: ++progress.done });
    }
  };
  const workers = Array.from({ length: VIEWS_AT_ONCE }, () => work().finally(() => waiting.splice(0)));
  for (const outcome of await Promise.allSettled(workers)) if (outcome.status === 'rejected') throw outcome.reason;
  const [event, day] = [subjects.events.at(0), subjects.days[0]];
  recorder.finish(choices, queryOfView(event ? { event } : { page: PAGES[0].name, day }));

  const [{ calendar, days }, { events }] = await Promise.all([askCalendar(ask), askEvents(ask)]);
  const held = [...days, ...subjects.withheld.filter((day) => daysUsed.has(day))].sort();
  const inputs = await publisher.inputsOf(held);
  const provenance: Provenance = {
    ...{ version: VERSION, simulated: calendar.simulated, days: subjects.days, events: subjects.events },
    controlDays: held.filter((day) => !subjects.days.includes(day)),
    files: inputs.files,
    publishers: [
      ...new Set([
        ...inputs.publishers,
        ...events.flatMap(({ row }) => String(row.source ?? '').match(/(?<=built-in: )[^;]+/g) ?? []),
      ]),
    ].sort(),
  };
  const app = join(PACKAGE_ROOT, 'dist', 'app');
  for (const name of ['app.js', 'published.js', 'style.css']) copyFileSync(join(app, name), join(folder, name));
  const pages = {
    [MANIFEST]: `${JSON.stringify(provenance, null, 2)}\n`,
    'index.html': indexPage(readFileSync(join(app, 'index.html'), 'utf8'), provenance),
    'method.html': methodPage(join(PACKAGE_ROOT, 'docs'), provenance),
    'data.html': dataPage(
      provenance,
      [...downloads.values()].sort((a, b) => a.path.localeCompare(b.path, 'en')),
    ),
  };
  for (const [name, text] of Object.entries(pages)) writeFileSync(join(folder, name), text);
  return { views: views.length };
}
