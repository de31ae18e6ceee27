/** How damage is told, and the seal by which a JSON record shows its own. */
import { createHash } from 'node:crypto';

export const REPAIR_ADVICE = 'Run `slipscope verify --repair`.';

export function damageError(path: string, problem: string, cause?: unknown): Error {
  return new Error(`${path} is damaged: ${problem}. ${REPAIR_ADVICE}`, { cause });
}

export interface Sealed {
  /** A hash of the rest of the record. Version 0.1 wrote none. */
  seal?: string;
}

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

export function sealed<T extends object>(record: T): T & Sealed {
  const rest: T & Sealed = { ...record };
  delete rest.seal;
  return { ...rest, seal: hashOf(JSON.stringify(rest)) };
}

/** Whether a file's text is, byte for byte, a sealed record and a line end. */
export function isSealed(text: string): boolean {
  const end = /,"seal":"([0-9a-f]{16})"\}\r?\n$/.exec(text);
  return end !== null && hashOf(`${text.slice(0, end.index)}}`) === end[1];
}
