/** How readers report bad input. They know the line; the caller adds the file's name. */

/** The file cannot be used at all. */
export class FormatError extends Error {
  constructor(
    readonly reason: string,
    readonly line?: number,
  ) {
    super(atLine(reason, line));
    this.name = 'FormatError';
  }
}

function atLine(message: string, line: number | undefined): string {
  return line === undefined ? message : `line ${line}: ${message}`;
}

const MAX_QUOTED_CHARACTERS = 80;

/** `expected a satellite, found 'Z01'` */
export function expected(what: string, found: string): string {
  const shown = found.length > MAX_QUOTED_CHARACTERS ? `${found.slice(0, MAX_QUOTED_CHARACTERS)}…` : found;
  return `expected ${what}, found ${found.trim() === '' ? 'nothing' : `'${shown.replace(/\p{Cc}/gu, '?')}'`}`;
}

const MAX_KEPT_WARNINGS = 20;

/** What was skipped or mended in a file that is otherwise usable. Keeps the first few and counts the rest. */
export class Warnings {
  count = 0;
  private readonly kept: string[] = [];
  private unlisted = 0;

  /** About one line of the file, or, with no line, about the whole file; those are always kept. */
  add(message: string, line?: number): void {
    this.count++;
    if (line === undefined || this.kept.length < MAX_KEPT_WARNINGS) this.kept.push(atLine(message, line));
    else this.unlisted++;
  }

  list(): string[] {
    return this.unlisted > 0 ? [...this.kept, `and ${this.unlisted} more warnings`] : [...this.kept];
  }
}
