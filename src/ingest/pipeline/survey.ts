/** Looks at the start of each input to learn what it is. Archives are unpacked into their members. */
import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openBytes } from '../../base/bytes/open.js';
import { readHead } from '../../base/bytes/pieces.js';
import { messageOf } from '../../base/errors.js';
import { FormatError, Warnings } from '../../base/problems.js';
import type { Site } from '../../gnss/observations/site.js';
import { dayOf } from '../../gnss/time.js';
import { isArchive, unpack } from '../containers/archives.js';
import { HEAD_BYTES, identify, type Kind } from '../formats/identify.js';
import { ObservationDecoder } from '../formats/observations/decode.js';
import { isProtocol } from '../formats/protocol.js';
import type { FileNote, InputFile } from './inputs.js';
import type { LogOptions } from './log-file.js';

/** A file of a known kind, ready for a worker. */
export interface Readable {
  path: string;
  name: string;
  kind: Kind;
  version: string;
  simulated: boolean;
  /** For observations: what the header says, to plan the work. The data has the last word. */
  header?: { site: Site; day: number; firstS: number };
  /** For a receiver's log. */
  log?: LogOptions;
}

export interface Survey {
  readable: Readable[];
  refused: FileNote[];
  skipped: FileNote[];
}

/** A file with such a name was meant to hold data, so it is refused rather than skipped if it holds none. */
const DATA_NAME = /\.(z|gz|bz2|xz|zst|7z|zip|tar|tgz|rnx|crx|obs|nav|sp3|eph|inx|bia|bsx|dcb|\d\d[odnglhpqi])$/i;

function readHeader(head: Uint8Array): Readable['header'] {
  const decoder = new ObservationDecoder(new Warnings());
  const text = Buffer.from(head);
  const end = text.indexOf('END OF HEADER');
  try {
    decoder.push(text.subarray(0, end < 0 ? text.lastIndexOf('\n') + 1 : end));
  } catch (error) {
    // The worker meets the same error, and reports it.
    if (!(error instanceof FormatError)) throw error;
    return undefined;
  }
  return { site: decoder.header.site, day: dayOf(decoder.header.firstS), firstS: decoder.header.firstS };
}

async function surveyInto(survey: Survey, file: Omit<InputFile, 'stamp'>, spool: string): Promise<void> {
  const { path, name } = file;
  const warnings = new Warnings();
  const head = await readHead(openBytes(path, warnings), HEAD_BYTES);
  if (isArchive(head)) {
    const { members, problems } = await unpack(path, mkdtempSync(join(spool, 'archive-')));
    const inside = (member: string): string => (member === basename(path) ? name : `${name}/${member}`);
    survey.refused.push(...problems.map((problem) => ({ file: inside(problem.name), reason: problem.reason })));
    if (members.length + problems.length === 0) survey.refused.push({ file: name, reason: 'the archive has no files' });
    for (const member of members) {
      await surveyFile({ path: member.path, name: `${name}/${member.name}`, explicit: false }, spool, survey);
    }
    return;
  }
  const identity = identify(head);
  if (identity.kind) {
    const header = identity.kind === 'observations' && !isProtocol(identity.version) ? readHeader(head) : undefined;
    survey.readable.push({ path, name, ...identity, header });
    return;
  }
  const wanted = file.explicit || identity.damaged || DATA_NAME.test(name);
  const reason = [...warnings.list(), `the file is ${identity.description}`].join('; ');
  (wanted ? survey.refused : survey.skipped).push({ file: name, reason });
}

/** `spool` is a folder for the members of archives. */
export async function surveyFile(
  file: Omit<InputFile, 'stamp'>,
  spool: string,
  survey: Survey = { readable: [], refused: [], skipped: [] },
): Promise<Survey> {
  try {
    await surveyInto(survey, file, spool);
  } catch (error) {
    survey.refused.push({ file: file.name, reason: messageOf(error) });
  }
  return survey;
}
