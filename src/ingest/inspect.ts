/** Reads files without a lake: to count what they hold, or to hand their observations over as Arrow. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Table } from 'apache-arrow';
import { Warnings } from '../base/problems.js';
import { samplingIntervalS } from '../gnss/observations/sampling.js';
import type { Site } from '../gnss/observations/site.js';
import { countPresent, lostLock, type Track } from '../gnss/observations/track.js';
import { formatTime } from '../gnss/time.js';
import { nominalGpsS } from '../lake/station-day.js';
import type { Readable } from './pipeline/format.js';
import { findInputs, type FileNote } from './pipeline/inputs.js';
import { checkLogOptions, type LogOptions } from './pipeline/log-file.js';
import { dateLogSeries } from './pipeline/log-series.js';
import { readPieces, readProduct, readSegments, refusalOf } from './pipeline/read.js';
import { surveyFile, type Survey } from './pipeline/survey.js';

/** The counts from `epochs` to `lli_set` are null for files that hold no observations. */
export type FileSummary = {
  file: string;
  kind: string;
  version: string;
  station: string | null;
  epochs: number | null;
  codes: number | null;
  phases: number | null;
  snrs: number | null;
  /** Phases with bit 0 of the LLI set. */
  lli_set: number | null;
  warnings: number;
  /** Signal rows, ephemerides, positions, maps or biases. */
  records: number;
  first: string | null;
  last: string | null;
  interval_s: number | null;
  receiver: string | null;
  simulated: boolean;
};

export interface Inspection {
  files: FileSummary[];
  refused: FileNote[];
  skipped: FileNote[];
  warnings: FileNote[];
}

const NO_OBSERVATIONS = {
  ...{ station: null, epochs: null, codes: null, phases: null, snrs: null, lli_set: null },
  ...{ first: null, last: null, interval_s: null, receiver: null },
};

async function countObservations(file: Readable, warnings: Warnings): Promise<Partial<FileSummary>> {
  const pieces = await readPieces(file, warnings);
  const tracks = pieces.flatMap(({ piece }) => piece.tracks);
  const epochs = pieces.flatMap(({ piece }) => piece.epochs).sort((a, b) => nominalGpsS(a) - nominalGpsS(b));
  const total = (count: (track: Track) => number): number => tracks.reduce((sum, track) => sum + count(track), 0);
  const repeated = pieces.reduce((sum, { piece }) => sum + piece.sources[0].repeatedRows, 0);
  if (repeated > 0) warnings.add(`${repeated} signal rows repeat an earlier epoch; the first of each is kept`);
  return {
    station: [...new Set(pieces.map(({ name }) => name.code))].join(),
    epochs: epochs.length,
    codes: total((track) => countPresent(track.code)),
    phases: total((track) => countPresent(track.phase)),
    snrs: total((track) => countPresent(track.snr)),
    lli_set: total((track) => track.lli.filter(lostLock).length),
    records: total((track) => track.epoch.length),
    first: formatTime(nominalGpsS(epochs[0])),
    last: formatTime(nominalGpsS(epochs[epochs.length - 1])),
    interval_s: samplingIntervalS(epochs) || null,
    receiver: pieces[0].site.receiver || null,
  };
}

async function withSurvey<T>(paths: readonly string[], use: (survey: Survey) => Promise<T>): Promise<T> {
  const { files, unreadable } = findInputs(paths);
  const spool = mkdtempSync(join(tmpdir(), 'slipscope-'));
  try {
    const survey: Survey = { readable: [], refused: unreadable, skipped: [] };
    for (const file of files) await surveyFile(file, spool, survey);
    return await use(survey);
  } finally {
    rmSync(spool, { recursive: true, force: true });
  }
}

/** One summary for each file, or for each member of an archive. */
export function inspect(paths: readonly string[], log?: LogOptions): Promise<Inspection> {
  checkLogOptions(log);
  return withSurvey(paths, async ({ readable, refused, skipped }) => {
    const inspection: Inspection = { files: [], refused, skipped, warnings: [] };
    const files = readable.map((file) => ({ ...file, log }));
    await dateLogSeries(files);
    for (const file of files) {
      const { name, kind, version, simulated } = file;
      const warnings = new Warnings();
      try {
        const counts =
          kind === 'observations'
            ? await countObservations(file, warnings)
            : { records: (await readProduct(file, warnings)).records };
        const summary = { file: name, kind, version, ...NO_OBSERVATIONS, records: 0, ...counts };
        inspection.files.push({ ...summary, warnings: warnings.count, simulated });
        inspection.warnings.push(...warnings.list().map((reason) => ({ file: name, reason })));
      } catch (error) {
        refused.push({ file: name, reason: refusalOf(error, warnings) });
      }
    }
    return inspection;
  });
}

export interface ObservationTable {
  site: Site;
  table: Table;
  warnings: string[];
}

/** An observation file's values as Arrow, in the file's own order: a table for each site that it holds. */
export function readObservations(path: string, log?: LogOptions): Promise<ObservationTable[]> {
  return withSurvey([path], async ({ readable, refused }) => {
    const { toArrow } = await import('./formats/observations/arrow.js');
    const files = readable.filter(({ kind }) => kind === 'observations');
    if (refused.length > 0) throw new Error(`${refused[0].file}: ${refused[0].reason}`);
    if (files.length === 0) throw new Error(`${path}: expected RINEX observations, found none`);
    const tables: ObservationTable[] = [];
    for (const file of files) {
      const warnings = new Warnings();
      const segments = await readSegments({ ...file, log }, warnings).catch((cause: unknown) =>
        Promise.reject(new Error(`${file.name}: ${refusalOf(cause, warnings)}`, { cause })),
      );
      tables.push(...segments.map((each) => ({ site: each.site, table: toArrow(each), warnings: warnings.list() })));
    }
    return tables;
  });
}
