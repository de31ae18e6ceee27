/** `prepare`: asks every page's questions ahead of time, so that a large network's pages open at once. */
import type { Command } from 'commander';
import { messageOf, UsageError } from '../base/errors.js';
import { formatDay, parseDay } from '../gnss/time.js';
import { Lake } from '../lake/lake.js';
import { listDays, listStationDays } from '../lake/state.js';
import { askOf } from '../dashboards/ask.js';
import { PAGES } from '../dashboards/pages.js';
import { LARGE_NETWORK } from '../dashboards/questions.js';
import { resolveView } from '../dashboards/resolve.js';
import { VIEW_DEFAULTS } from '../dashboards/view.js';
import { lakeSource } from './plot.js';
import { showProgress, tell } from './terminal.js';

async function prepareDay(lake: string, day: string, control = ''): Promise<void> {
  const ask = askOf(lakeSource(lake, showProgress(), true));
  const landing = await resolveView({ ...VIEW_DEFAULTS, day, control }, ask);
  for (const { name, figures } of PAGES) {
    const view = name === landing.page ? landing : await resolveView({ ...VIEW_DEFAULTS, day, page: name }, ask);
    // An event's page that has no event on this day would stand for another day.
    if (view.day !== landing.day) continue;
    tell(`Preparing ${day}: ${name}`);
    for (const figure of figures) {
      await figure
        .load(view, ask, { widthPx: 1000, dark: false })
        .catch((error) => tell(`warning: ${figure.name}: ${messageOf(error)}`));
    }
  }
}

export async function prepareIfLarge(lake: string, day: string, control?: string): Promise<void> {
  if (listStationDays(Lake.open(lake), [parseDay(day)]).length > LARGE_NETWORK) await prepareDay(lake, day, control);
}

export function addPrepareCommand(program: Command): void {
  program
    .command('prepare')
    .description("Build the rollups and slow answers that a large network's pages need")
    .argument('[days...]', 'by default every day in the lake')
    .action(async (given: string[], _, command: Command) => {
      const lake = Lake.open(command.optsWithGlobals<{ lake?: string }>().lake);
      const absent = given.find((day) => !listDays(lake).includes(parseDay(day)));
      if (absent !== undefined) throw new UsageError(`The lake has no day '${absent}'; see \`slipscope status\`.`);
      for (const day of given.length > 0 ? given.map(parseDay) : listDays(lake))
        await prepareDay(lake.root, formatDay(day));
    });
}
