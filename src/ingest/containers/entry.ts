/** What the tar and zip readers give to the code that unpacks them. */
import { FormatError } from '../../base/problems.js';

export interface Entry {
  /** As the archive spells it. Never use it as a path. */
  name: string;
  /**
   * Absent for folders, links and devices. To be read to its end, or not at all, before asking for the next entry.
   * Throws CutShort after a good prefix, and any other FormatError if the bytes are unusable.
   */
  content?: AsyncIterable<Uint8Array>;
}

export class CutShort extends FormatError {
  constructor() {
    super('the archive ends inside this member, which was read as far as it goes');
  }
}

/** Names are UTF-8 from current tools, and in some 8-bit code page from older ones. */
export function decodeName(bytes: Buffer): string {
  const name = bytes.toString('utf8');
  return name.includes('\ufffd') ? bytes.toString('latin1') : name;
}
