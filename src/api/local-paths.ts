/** What leaves this machine says nothing of its folders. */
import { homedir, tmpdir } from 'node:os';
import { dirname, isAbsolute } from 'node:path';
import { noted } from '../base/notes.js';
import type { Result, Row } from '../analytics/engine/results/table.js';

/** The folders of a path that starts a word with `/`, `./`, `../`, `~/` or a drive letter. */
const FOLDERS = /(?<=^|[\s'"`(=[])(?:\.{1,2}|~|[A-Za-z]:|(?=[/\\][^\s/\\]+[/\\]))(?:[/\\][^\s'"`/\\]*)*[/\\]/g;

/** Cuts each path down to its last part. Folders with spaces in their names are found only if `known` lists them. */
export function withoutPaths(text: string, known: readonly string[] = []): string {
  const spaced = [...known, homedir(), tmpdir()].filter((folder) => isAbsolute(folder) && /[\s'"`]/.test(folder));
  return spaced.reduce((rest, folder) => rest.replaceAll(folder, '/folder'), text).replace(FOLDERS, '');
}

/** `file` is a path as it was given to `ingest`, and `reason` may repeat it. */
function rowWithoutPaths(row: Row, known: readonly string[]): Row {
  if (typeof row.file !== 'string') return row;
  const file = row.file.replace(/^.*[/\\]/s, '');
  if (typeof row.reason !== 'string') return { ...row, file };
  return {
    ...row,
    file,
    reason: withoutPaths(
      row.reason.replaceAll(row.file, () => file),
      [dirname(row.file), ...known],
    ),
  };
}

export function resultWithoutPaths(result: Result, lake: string): Result {
  return {
    ...result,
    rows: result.rows.map((row) => rowWithoutPaths(row, [lake])),
    ...noted(result.noteDetails.map((note) => ({ ...note, text: withoutPaths(note.text, [lake]) }))),
  };
}
