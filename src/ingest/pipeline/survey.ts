/** Looks at the start of each input to learn what it is. Archives are unpacked into their members. */
import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openBytes } from '../../base/bytes/open.js';
import { readHead } from '../../base/bytes/pieces.js';
import { messageOf } from '../../base/errors.js';
import { Warnings } from '../../base/problems.js';
import { isArchive, unpack } from '../containers/archives.js';
import type { Readable } from './format.js';
import { HEAD_BYTES, identify } from './identify.js';
import type { FileNote, InputFile } from './inputs.js';

export interface Survey {
  readable: Readable[];
  refused: FileNote[];
  skipped: FileNote[];
}

/** A file with such a name was meant to hold data, so it is refused rather than skipped if it holds none. */
const DATA_NAME = /\.(z|gz|bz2|xz|zst|7z|zip|tar|tgz|rnx|crx|obs|nav|sp3|eph|inx|bia|bsx|dcb|\d\d[odnglhpqi])$/i;

async function surveyInto(survey: Survey, file: Omit<InputFile, 'stamp' | 'root'>, spool: string): Promise<void> {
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
  const identity = identify(head, name);
  if ('kind' in identity) return void survey.readable.push({ path, name, ...identity });
  const wanted = file.explicit || identity.damaged || DATA_NAME.test(name);
  const reason = [...warnings.list(), `the file is ${identity.description}`].join('; ');
  (wanted ? survey.refused : survey.skipped).push({ file: name, reason });
}

/** `spool` is a folder for the members of archives. */
export async function surveyFile(
  file: Omit<InputFile, 'stamp' | 'root'>,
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
