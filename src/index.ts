/** slipscope as a library. Each analysis takes its command's flags, in camel case, and returns rows and notes. */
import type { z } from 'zod';
import { noted, type Noted } from './base/notes.js';
import { ingest as ingestFiles } from './ingest/pipeline/ingest.js';
import type { IngestOptions, IngestReport } from './ingest/pipeline/options.js';
import { correctDelay as delayAnalysis } from './analytics/corrections/delay.js';
import { correctFaraday as faradayAnalysis } from './analytics/corrections/faraday.js';
import { correctHf as hfAnalysis } from './analytics/corrections/hf.js';
import { correctSpectrum as spectrumAnalysis } from './analytics/corrections/spectrum.js';
import { runAnalysis, type Analysis, type ResultRow } from './analytics/engine/analysis.js';
import type { ColumnSpecs, Result } from './analytics/engine/results/table.js';
import type { SessionOptions } from './analytics/engine/session.js';
import { detect as detectAnalysis } from './analytics/events/detect.js';
import { events as eventsAnalysis } from './analytics/events/events.js';
import { indices as indicesAnalysis } from './analytics/events/indices.js';
import { forecast as forecastAnalysis } from './analytics/forecast/forecast.js';
import { calendar as calendarAnalysis } from './analytics/holdings/calendar.js';
import { constellation as constellationAnalysis } from './analytics/holdings/constellation.js';
import { sql as runSql } from './analytics/holdings/sql.js';
import { status as statusAnalysis } from './analytics/holdings/status.js';
import { tracks as tracksAnalysis } from './analytics/holdings/tracks.js';
import { impact as impactAnalysis } from './analytics/impact/impact.js';
import { quality as qualityAnalysis } from './analytics/quality/quality.js';
import { outages as outagesAnalysis } from './analytics/slips/outages.js';
import { roti as rotiAnalysis } from './analytics/slips/roti.js';
import { slips as slipsAnalysis } from './analytics/slips/slips.js';
import { blocks as blocksAnalysis } from './analytics/snr/blocks.js';
import { drops as dropsAnalysis } from './analytics/snr/drops.js';
import { snr as snrAnalysis } from './analytics/snr/snr.js';
import { biases as biasesAnalysis } from './analytics/tec/biases.js';
import { tec as tecAnalysis } from './analytics/tec/tec.js';
import { remove as removeData, type RemoveOptions, type RemoveReport } from './lake/removal/remove.js';
import { mergeLeftovers } from './monitor/journal/recover.js';

export type AnalysisFunction<Shape extends z.ZodRawShape, Columns extends ColumnSpecs> = (
  parameters?: z.input<z.ZodObject<Shape>> & SessionOptions,
) => Promise<Result<ResultRow<Columns>>>;

/** Merges what a killed monitor left before asking, and adds the note on that to the answer. */
async function withLeftovers<T extends Noted>(lake: string | undefined, ask: () => Promise<T>): Promise<T> {
  const notes = await mergeLeftovers(lake);
  const answer = await ask();
  return { ...answer, ...noted([...answer.noteDetails, ...notes]) };
}

function asFunction<Shape extends z.ZodRawShape, Columns extends ColumnSpecs>(
  analysis: Analysis<Shape, Columns>,
): AnalysisFunction<Shape, Columns> {
  return (given) => {
    const { lake, jobs, onProgress, abort, maxRows, rollups, keepsAnswer, ...parameters } = (given ??
      {}) as SessionOptions;
    const options = { lake, jobs, onProgress, abort, maxRows, rollups, keepsAnswer };
    return withLeftovers(lake, () => runAnalysis(analysis, parameters, options));
  };
}

export const status = asFunction(statusAnalysis);
export const quality = asFunction(qualityAnalysis);
export const slips = asFunction(slipsAnalysis);
export const outages = asFunction(outagesAnalysis);
export const roti = asFunction(rotiAnalysis);
export const snr = asFunction(snrAnalysis);
export const drops = asFunction(dropsAnalysis);
export const blocks = asFunction(blocksAnalysis);
export const tec = asFunction(tecAnalysis);
export const biases = asFunction(biasesAnalysis);
export const tracks = asFunction(tracksAnalysis);
export const constellation = asFunction(constellationAnalysis);
export const calendar = asFunction(calendarAnalysis);
export const events = asFunction(eventsAnalysis);
export const indices = asFunction(indicesAnalysis);
export const detect = asFunction(detectAnalysis);
export const forecast = asFunction(forecastAnalysis);
export const impact = asFunction(impactAnalysis);
export const correctDelay = asFunction(delayAnalysis);
export const correctFaraday = asFunction(faradayAnalysis);
export const correctHf = asFunction(hfAnalysis);
export const correctSpectrum = asFunction(spectrumAnalysis);

/** Runs DuckDB SQL over the lake's tables. */
export function sql(text: string, options: SessionOptions = {}): Promise<Result> {
  return withLeftovers(options.lake, () => runSql(text, options));
}

/** Reads files, folders and archives into the lake. Bad files are reported and the rest is stored. */
export async function ingest(paths: readonly string[], options: IngestOptions = {}): Promise<IngestReport> {
  const failures = (await mergeLeftovers(options.lake)).filter(({ code }) => code !== 'journal-merged');
  const report = await ingestFiles(paths, options);
  report.warnings.push(...failures.map(({ text }) => ({ file: '_state/live', reason: text })));
  return report;
}

/** Removes stations, days, or all that some input files gave. It asks only if `confirm` is given. */
export async function remove(options: RemoveOptions): Promise<RemoveReport> {
  // Merged later, a journal would bring the data back.
  await mergeLeftovers(options.lake);
  return removeData(options);
}

export { monitor, type MonitorOptions } from './monitor/monitor.js';
export type { Note, NoteCode } from './base/notes.js';
export type { Column, Result, Row } from './analytics/engine/results/table.js';
export type { SessionOptions } from './analytics/engine/session.js';
export { serve, type RunningServer, type ServeOptions } from './api/server.js';
export { fetchFiles, type FetchOptions, type FetchReport } from './ingest/archives/fetcher.js';
export {
  inspect,
  readObservations,
  type FileSummary,
  type Inspection,
  type ObservationTable,
} from './ingest/inspect.js';
export { ingestDemo, type DemoOptions } from './simulator/ingest-demo.js';
export type { IngestOptions, IngestReport };
export { verify } from './analytics/holdings/verify.js';
export type { VerifyOptions, VerifyReport } from './lake/verify/verify.js';
export type { RemoveOptions, RemoveReport };
export * as simulator from './simulator/index.js';
export { UsageError } from './base/errors.js';
