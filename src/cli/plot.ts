/** `plot`: any figure of the dashboards as a file. */
import { extname } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../base/errors.js';
import { Lake } from '../lake/lake.js';
import { ANALYSES } from '../analytics/catalogue.js';
import { runAnalysis } from '../analytics/engine/analysis.js';
import type { Result } from '../analytics/engine/results/table.js';
import { resolveStation } from '../analytics/engine/selection/names.js';
import { askOf, remembering, type Ask, type Source } from '../dashboards/ask.js';
import { SIMULATED_TITLE } from '../dashboards/charts/frame.js';
import type { Drawn, Figure } from '../dashboards/figure.js';
import { PAGES } from '../dashboards/pages.js';
import { resolveView, ViewError } from '../dashboards/resolve.js';
import { DAY_MS, dayOfMs, timeMs } from '../dashboards/span.js';
import { VIEW_DEFAULTS, type View } from '../dashboards/view.js';
import { wholeNumber } from './flags.js';
import { chooseFormat, tellNotes, writeOut } from './output.js';
import { showProgress, tell } from './terminal.js';

const ENDINGS = ['.svg', '.png', '.pdf', '.json'];

const VIEW_HELP: Record<string, [placeholder: string, description: string]> = {
  page: ['name', 'whose defaults apply, for a figure that is on several pages'],
  event: ['id', 'as `slipscope events` lists it (default: the strongest with data)'],
  day: ['day', 'the first day shown'],
  days: ['count', 'how many days are shown'],
  control: ['day|auto|none', 'the day to compare with'],
  station: ['codes', 'stations, by four-character code'],
  system: ['systems', 'constellations'],
  'min-elevation': ['degrees|none', 'elevation mask'],
  'max-solar-zenith': ['degrees|any', 'solar zenith at the station, below'],
  count: ['kinds', 'what makes up slips: missing, flagged, jumps'],
  bin: ['duration|auto', 'width of time bins'],
  from: ['time', 'start of the zoom, in GPS time'],
  to: ['time', 'end of the zoom'],
  at: ['time', 'the moment that a map shows'],
  layer: ['name', 'what a map shows'],
  signal: ['signal', "of a station's SNR panels, such as S2W"],
};

interface PlotFlags {
  lake?: string;
  out?: string;
  width: number;
  scale: number;
  dark?: boolean;
  caption: boolean;
}

/** What the server is to the pages. */
export function lakeSource(lake: string, onProgress = showProgress(), keepsAnswer = false): Source {
  return async ({ analysis: name, flags }) => {
    const analysis = ANALYSES.find((each) => each.name === name);
    if (!analysis) throw new Error(`There is no analysis '${name}'.`);
    const camel = (flag: string): string => flag.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
    const input = Object.fromEntries(Object.entries(flags).map(([flag, value]) => [camel(flag), value]));
    return (await runAnalysis(analysis, input, { lake, onProgress, keepsAnswer })) as Result;
  };
}

function listFigures(): string {
  const lines = PAGES.flatMap(({ title, figures }) => [
    title,
    ...figures.map((f) => `  ${f.name.padEnd(22)} ${f.title}`),
  ]);
  return `${lines.join('\n')}\n`;
}

function viewOf(command: Command): View {
  const view = { ...VIEW_DEFAULTS };
  for (const option of command.options.filter((each) => each.name() in view)) {
    const given = command.getOptionValue(option.attributeName()) as string | undefined;
    if (given) view[option.name() as keyof View] = given;
  }
  // Elsewhere --from and --to choose the days too.
  const [fromMs, toMs] = [timeMs(view.from), timeMs(view.to)];
  if (fromMs >= toMs) throw new UsageError('--to must be later than --from.');
  if (!view.day && !view.event && !Number.isNaN(fromMs)) {
    view.day = dayOfMs(fromMs);
    if (toMs > fromMs) view.days ||= String(Math.ceil((toMs - timeMs(view.day)) / DAY_MS));
  }
  return view;
}

/** On the page that suits the event, if the figure is there. */
async function resolveOn(figure: Figure, given: View, ask: Ask): Promise<View> {
  const names = PAGES.filter(({ figures }) => figures.some(({ name }) => name === figure.name)).map(({ name }) => name);
  if (given.page && !names.includes(given.page)) throw new UsageError(`--page: this figure is on ${names.join(', ')}.`);
  try {
    // A day alone keeps an Overview figure whole; a figure about events follows the day's own event.
    const follows = given.event || (given.day && names[0] !== 'overview');
    const suited = given.page || (follows ? (await resolveView(given, ask)).page : '');
    return await resolveView({ ...given, page: names.includes(suited) ? suited : names[0] }, ask);
  } catch (cause) {
    throw cause instanceof ViewError ? new UsageError(`--${cause.message}`, { cause }) : cause;
  }
}

async function encode(
  figure: Figure,
  drawn: Drawn,
  simulated: boolean,
  flags: PlotFlags,
): Promise<string | Uint8Array> {
  const ending = extname(flags.out!).toLowerCase();
  const { spec, caption, headline } = drawn;
  if (!spec) throw new Error(drawn.empty ?? `${figure.name} is a table, not a chart; see it with \`slipscope serve\`.`);
  // Vega and the fonts are too large to load for every command.
  const { drawPicture, SIMULATED_LABEL } = await import('../dashboards/export/picture.js');
  if (ending === '.json') {
    const description = `${simulated ? `${SIMULATED_LABEL} ` : ''}${figure.title}. ${caption}`;
    return `${JSON.stringify({ ...spec, description })}\n`;
  }
  const words = flags.caption ? { title: figure.title, headline, caption, simulated } : { simulated };
  // The picture's label of simulated data replaces the spec's smaller one.
  const bare = spec.title === SIMULATED_TITLE ? { ...spec, title: undefined } : spec;
  const picture = await drawPicture(bare, words, flags.dark === true);
  if (ending === '.svg') return picture.svg;
  const { pdfOf, pngOf } = await import('../dashboards/export/convert.js');
  return ending === '.png' ? pngOf(picture, flags.scale) : pdfOf(picture, figure.title);
}

async function runPlot(name: string | undefined, _: unknown, command: Command): Promise<void> {
  const flags = command.optsWithGlobals<PlotFlags>();
  if (name === undefined && flags.out === undefined) return writeOut([listFigures()], undefined);
  const figure = PAGES.flatMap(({ figures }) => figures).find((each) => each.name === name?.toLowerCase());
  if (!figure)
    throw new UsageError(`${name ? `There is no figure '${name}'` : 'Name a figure'}. These are:\n${listFigures()}`);
  if (!ENDINGS.includes(extname(flags.out ?? '').toLowerCase())) {
    throw new UsageError(`--out: expected a file ending in ${ENDINGS.join(', ')}.`);
  }
  chooseFormat({ out: flags.out });

  const lake = Lake.open(flags.lake);
  const ask = askOf(remembering(lakeSource(lake.root)));
  const given = viewOf(command);
  const stations = given.station.split(',').map((each) => resolveStation(lake, each.toUpperCase()));
  const view = await resolveOn(figure, { ...given, station: stations.join() }, ask);
  if (!view.day) throw new Error('The lake has no observations. Add some with `slipscope ingest PATH`.');
  const drawn = await figure.load(view, ask, { widthPx: flags.width, dark: flags.dark === true });
  tellNotes(drawn.notes);
  await writeOut([await encode(figure, drawn, lake.simulated === true, flags)], flags.out);
  tell(`Wrote ${flags.out}. ${drawn.caption}`);
}

export function addPlotCommand(program: Command): void {
  const command = program
    .command('plot')
    .description('Draw a figure of the dashboards to a file; alone, list the figures')
    .argument('[figure]')
    .option('--out <file>', `ending in ${ENDINGS.join(', ')} (the Vega-Lite spec)`)
    .option('--width <pixels>', 'width of the chart, at 96 to the inch', wholeNumber(300, 4000), 900)
    .option('--scale <factor>', 'PNG pixels for each of those', wholeNumber(1, 8), 2)
    .option('--dark', 'light on dark')
    .option('--no-caption', 'leave out the title and caption, for a paper that sets its own')
    .action(runPlot);
  for (const [name, fallback] of Object.entries(VIEW_DEFAULTS)) {
    const [placeholder, description] = VIEW_HELP[name] ?? ['value', "as in the dashboards' address"];
    command.option(`--${name} <${placeholder}>`, fallback ? `${description} (default: ${fallback})` : description);
  }
}
