/** `publish`: the dashboards for some days or events, as a static site. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../base/errors.js';
import { noted } from '../base/notes.js';
import { PACKAGE_ROOT } from '../base/package-root.js';
import { Lake } from '../lake/lake.js';
import { csvLines } from '../analytics/engine/results/encode.js';
import { inputsOf } from '../analytics/holdings/inputs.js';
import { askOf, remembering, type Ask, type Source } from '../dashboards/ask.js';
import { total } from '../dashboards/captions.js';
import { mayHoldSite, replaceSite } from '../dashboards/export/site-files.js';
import type { Subjects } from '../dashboards/export/site-plan.js';
import { askCalendar, askEvents, distinct } from '../dashboards/lake.js';
import { controlDayOf } from '../dashboards/questions.js';
import { resolveView } from '../dashboards/resolve.js';
import { daysOf } from '../dashboards/span.js';
import { VIEW_DEFAULTS } from '../dashboards/view.js';
import { resultWithoutPaths, withoutPaths } from '../api/local-paths.js';
import { wholeNumber } from './flags.js';
import { lakeSource } from './plot.js';
import { counted, showProgress, tell } from './terminal.js';

interface PublishFlags {
  lake?: string;
  out: string;
  event?: string[];
  day?: string[];
  from?: string;
  to?: string;
  combine: number;
}

/** More is published only when asked for by name. */
const MAX_UNASKED = { days: 10, stationDays: 100 };

const items = (values: string[] = []): string[] => values.flatMap((value) => value.split(/[,\s]+/)).filter(Boolean);

async function chooseSubjects(flags: PublishFlags, ask: Ask): Promise<Omit<Subjects, 'withheld'>> {
  const { calendar, days: all } = await askCalendar(ask);
  const stationDays = total(calendar.rows, 'stations');
  if (all.length === 0) throw new UsageError('The lake has no observations. Add some with `slipscope ingest PATH`.');
  const range = { day: items(flags.day).join(), from: flags.from, to: flags.to };
  const named = items(flags.event);
  const days: string[] = [];
  if (range.day || range.from || range.to) {
    const { rows, notes } = await ask('status', range);
    if (rows.length === 0) throw new UsageError(notes.at(-1) ?? 'No data in the range of --day, --from and --to.');
    days.push(...distinct(rows, 'day'));
  } else if (named.length === 0) {
    if (all.length > MAX_UNASKED.days || stationDays > MAX_UNASKED.stationDays) {
      throw new UsageError(
        `The lake has ${counted(stationDays, 'station-day')} on ${counted(all.length, 'day')}, which would make a very large site. ` +
          'Choose with --event, --day, or --from and --to.',
      );
    }
    days.push(...all);
  }
  const { events: known } = await askEvents(ask);
  const events: string[] = [];
  for (const id of named) {
    const event = known.find((each) => each.id.toLowerCase() === id.toLowerCase())?.id;
    if (!event) {
      const some = distinct(known.slice(0, 8), 'id').join(', ') || 'none';
      throw new UsageError(
        `--event: no observations fall on an event called '${id}'. The strongest that have some: ${some}.`,
      );
    }
    events.push(event);
    days.push(...daysOf(await resolveView({ ...VIEW_DEFAULTS, event }, ask)).filter((day) => all.includes(day)));
  }
  // Unless some are named, each day's leading event is published as if it were.
  for (const day of named.length === 0 ? days : []) {
    const { event } = await resolveView({ ...VIEW_DEFAULTS, day }, ask);
    const own = event && daysOf(await resolveView({ ...VIEW_DEFAULTS, event }, ask));
    if (own && own.every((each) => days.includes(each) || !all.includes(each))) events.push(event);
  }
  return { days: [...new Set(days)].sort(), events: [...new Set(events)] };
}

/** The days that `--control auto` chooses. A site shows them too, since its figures rest on them. */
async function controlDaysOf(days: string[], ask: Ask): Promise<string[]> {
  const found: string[] = [];
  for (const day of days) {
    const view = await resolveView({ ...VIEW_DEFAULTS, day }, ask);
    if (view.control !== 'auto') continue;
    const flags = { day, control: 'auto', by: 'day', band: 'L1', bootstrap: '0' };
    found.push(controlDayOf(flags, await ask('slips', flags)) ?? day);
  }
  return found;
}

/** The lake as a site's readers may know it: only these days, no refused files and no paths. */
function publicSource(lake: string, days: string[]): Source {
  const source = lakeSource(lake, () => {});
  return async ({ analysis, flags }) => {
    const narrowed = analysis === 'status' ? { day: days.join(), ...flags } : flags;
    const result = await source({ analysis, flags: narrowed }).catch((error: Error) => {
      throw error instanceof UsageError ? new UsageError(withoutPaths(error.message, [lake])) : error;
    });
    const rows = analysis === 'calendar' ? result.rows.filter(({ day }) => days.includes(String(day))) : result.rows;
    const notes = noted(result.noteDetails.filter(({ code }) => code !== 'refused-files'));
    return resultWithoutPaths({ ...result, rows, ...notes }, lake);
  };
}

function megabytesIn(folder: string): string {
  const paths = ['data', 'downloads'].flatMap((part) =>
    readdirSync(join(folder, part)).map((name) => join(part, name)),
  );
  return ([...paths, 'app.js'].reduce((sum, path) => sum + statSync(join(folder, path)).size, 0) / 1e6).toFixed(1);
}

async function runPublish(flags: PublishFlags): Promise<void> {
  if (!flags.out || !mayHoldSite(flags.out)) {
    throw new UsageError(
      `--out: '${flags.out}' holds something other than a published site. Name a new or empty folder.`,
    );
  }
  if (!existsSync(join(PACKAGE_ROOT, 'dist', 'app', 'published.js')))
    throw new Error('The app is not built; run `npm run build`.');
  const lake = Lake.open(flags.lake).root;
  const ask = askOf(remembering(lakeSource(lake)));
  const chosen = await chooseSubjects(flags, ask);
  const shown = [...new Set([...chosen.days, ...(await controlDaysOf(chosen.days, ask))])].sort();
  const withheld = (await askCalendar(ask)).days.filter((day) => !shown.includes(day));
  // It brings a Markdown parser, which no other command needs.
  const { writeSite } = await import('../dashboards/export/site.js');
  const { views } = await replaceSite(flags.out, (draft) =>
    writeSite(draft, { ...chosen, withheld }, flags.combine, {
      source: publicSource(lake, shown),
      inputsOf: (days) => inputsOf(days, { lake }),
      csvOf: (result) => [...csvLines(result)].join(''),
      onProgress: showProgress(),
    }),
  );
  tell(
    `Published ${counted(views, 'view')} of ${counted(chosen.days.length, 'day')} in ${megabytesIn(flags.out)} MB. Open this file, or copy its folder to any static host:`,
  );
  process.stdout.write(`${join(flags.out, 'index.html')}\n`);
}

export function addPublishCommand(program: Command): void {
  program
    .command('publish')
    .description('Write the dashboards for some events or days (by default, all) as a static site')
    .requiredOption('--out <folder>', 'new, empty, or an earlier site to replace')
    .option('--event <ids...>', 'events, as `slipscope events` lists them')
    .option('--day <days...>', 'whole days, as 2015-03-17 or 2015-076')
    .option('--from <day>', 'start of a range of days')
    .option('--to <day>', 'end of that range, itself left out')
    .option(
      '--combine <count>',
      'filters that can be changed at once on figures that are not sums; each takes about 10 times longer',
      wholeNumber(0, 9),
      1,
    )
    .action((_, command: Command) => runPublish(command.optsWithGlobals()));
}
