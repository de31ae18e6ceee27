/** What a result left out or assumed. Programs read `code` and `values`; `text` is for people, and may be reworded. */

// prettier-ignore
export type NoteCode =
  | 'simulated' | 'no-lake' | 'empty' | 'refused-files' | 'unfinished-ingest' | 'journal-merged'
  | 'input-warning' | 'missing-input'
  | 'absent-stations' | 'no-position' | 'no-orbit' | 'records-without-orbit' | 'satellite-table' | 'leap-seconds'
  | 'sampling' | 'thinned' | 'gaps' | 'noisy-stations' | 'single-frequency' | 'stray-signals' | 'short-data'
  | 'control-chosen' | 'control-missing' | 'control-mismatch' | 'control-selected' | 'control-repeated'
  | 'unhealthy-satellites' | 'health-unknown' | 'stray-signals-left-out' | 'one-vehicle' | 'flex-power'
  | 'no-snr' | 'snr-unit-unknown' | 'snr-converted' | 'episode-cut' | 'no-tec' | 'no-map' | 'no-finer-bins'
  | 'day-condition' | 'event-choice' | 'unattributed' | 'flux-scale' | 'coverage' | 'zone' | 'verdict' | 'model'
  | 'definition' | 'limit' | 'poor-fit' | 'advice';

export interface Note {
  code: NoteCode;
  text: string;
  /**
   * `control-chosen` has `day` and `state` (quiet, unknown or disturbed), `verdict` has `finding`, and
   * `records-without-orbit` may have `systems`, a comma list.
   */
  values?: Record<string, string | number>;
}

export type Noter = (code: NoteCode, text: string, values?: Note['values']) => void;

/** Notes in the order they came, each text once. */
export class Notes {
  list: Note[] = [];

  readonly add: Noter = (code, text, values) => {
    if (!this.list.some((note) => note.text === text)) this.list.push({ code, text, ...(values && { values }) });
  };
}

export interface Noted {
  /** What was left out or assumed, and why a result is empty. Read these before quoting a number. */
  notes: string[];
  /** The same notes as data. */
  noteDetails: Note[];
}

export function noted(noteDetails: Note[]): Noted {
  return { notes: noteDetails.map(({ text }) => text), noteDetails };
}

export function findNote({ noteDetails }: Noted, code: NoteCode): Note | undefined {
  return noteDetails.find((note) => note.code === code);
}
