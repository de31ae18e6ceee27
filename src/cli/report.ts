/** What an ingest did, for a person. */
import type { IngestReport } from '../ingest/pipeline/options.js';
import type { FileNote } from '../ingest/pipeline/inputs.js';
import { counted, EXIT, tell } from './terminal.js';

const MAX_WARNINGS = 40;

/** Sets the exit code if anything was refused. */
export function tellFileNotes({
  refused,
  skipped,
  warnings,
}: Record<'refused' | 'skipped' | 'warnings', FileNote[]>): void {
  for (const { file, reason } of skipped.slice(0, MAX_WARNINGS)) tell(`skipped: ${file}: ${reason}`);
  if (skipped.length > MAX_WARNINGS) tell(`skipped: ${counted(skipped.length - MAX_WARNINGS, 'more file')}`);
  // Each file's first warning comes before any file's second, so that one noisy file cannot hide the others.
  const turns = new Map<string, number>();
  const turnOf = new Map(
    warnings.map((note) => [note, turns.set(note.file, (turns.get(note.file) ?? 0) + 1).get(note.file)!]),
  );
  const ranked = [...warnings].sort((a, b) => turnOf.get(a)! - turnOf.get(b)!);
  const shown = new Set(ranked.slice(0, Math.max(MAX_WARNINGS, turns.size)));
  for (const { file, reason } of warnings.filter((note) => shown.has(note))) tell(`warning: ${file}: ${reason}`);
  if (warnings.length > shown.size) {
    tell(
      `warning: ${warnings.length - shown.size} more; \`slipscope inspect FILE\` and \`slipscope status\` list them`,
    );
  }
  for (const { file, reason } of refused) tell(`refused: ${file}: ${reason}`);
  if (refused.length > 0) process.exitCode = EXIT.failed;
}

export function failAsNothingWasRead(): void {
  tell('No file could be read.');
  process.exitCode = EXIT.failed;
}

export function tellReport(report: IngestReport): void {
  const { lake, stored, unchanged, stationDays, refreshed, refused, skipped } = report;
  for (const { file, reason } of report.replaced) tell(`replaced: ${file}: ${reason}`);
  tellFileNotes(report);
  const parts = [
    stored > 0 && `${counted(stored, 'file')} stored (${counted(stationDays, 'station-day')})`,
    unchanged > 0 && `${counted(unchanged, 'file')} already in the lake`,
    refreshed > 0 && `${counted(refreshed, 'station-day')} updated`,
    refused.length > 0 && `${refused.length} refused`,
    skipped.length > 0 && `${skipped.length} skipped`,
  ].filter(Boolean);
  const lead = unchanged > 0 && stored + refreshed + refused.length === 0 ? 'Nothing to do: ' : '';
  tell(`${lead}${parts.join(', ') || 'no files found'}. Lake: ${lake}`);
}
