/** What keeps a damaged or hostile file from filling memory or disk. Each is far above what real archives hold. */
import { FormatError } from './problems.js';

const MIB = 2 ** 20;
const GIB = 2 ** 30;

export const LIMITS = {
  /** Of one file. A multi-GNSS day at 1 Hz is 1 to 2 GB. */
  decompressedBytes: 16 * GIB,
  /** Layers of compression around one file, and archives inside one another. */
  nesting: 8,
  /** Of one line of text, without its line feed. */
  lineBytes: MIB,
  /** Entries of an archive and of those inside it. A station-year in 15-minute pieces has 35,040. */
  archiveMembers: 200_000,
  /** Everything unpacked from an archive and from those inside it. */
  archiveBytes: 128 * GIB,
  /** Of a file that is parsed in memory. */
  wholeFileBytes: 256 * MIB,
};
export type Limits = typeof LIMITS;

/** GNSS text shrinks 3 to 20 times; gzip shrinks blank lines 300 to 1,000 times. */
export const MAX_EXPANSION_RATIO = 200;
/** Output up to this size is never refused for its ratio. */
export const FREE_EXPANSION_BYTES = 32 * MIB;

/** Refuses a whole input, where other damage may cost an archive just one member. */
export class LimitError extends FormatError {}

/** `16 GiB`, or `1000 bytes` where no larger unit is exact. */
export function formatBytes(bytes: number): string {
  if (bytes >= GIB && bytes % GIB === 0) return `${bytes / GIB} GiB`;
  return bytes >= MIB && bytes % MIB === 0 ? `${bytes / MIB} MiB` : `${bytes} bytes`;
}
