/** What a download must pass before it gets its name. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { openBytes } from '../../base/bytes/open.js';
import { messageOf } from '../../base/errors.js';
import { Warnings } from '../../base/problems.js';
import { HEAD_BYTES, identify } from '../pipeline/identify.js';
import { parseStationList } from './positions.js';
import type { Product } from './products.js';
import { isHtml, TransferError } from './transport.js';

const HASH_OF_LENGTH: Record<number, string> = { 32: 'md5', 40: 'sha1', 64: 'sha256', 128: 'sha512' };

export async function verifyDigest(path: string, digest: string): Promise<void> {
  const hash = createHash(HASH_OF_LENGTH[digest.length]);
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  if (hash.digest('hex') !== digest) throw new TransferError('corrupt', "its checksum is not the archive's");
}

/** Reads to the end, where compressed files keep their own checks. */
async function headOfIntact(path: string): Promise<Buffer> {
  const warnings = new Warnings();
  let head = Buffer.alloc(0);
  try {
    for await (const chunk of openBytes(path, warnings)) {
      if (head.length < HEAD_BYTES) head = Buffer.concat([head, chunk]).subarray(0, HEAD_BYTES);
    }
  } catch (error) {
    throw new TransferError('corrupt', messageOf(error));
  }
  if (warnings.list().some((warning) => warning.includes('ends early'))) {
    throw new TransferError('corrupt', 'its compressed data ends early');
  }
  return head;
}

export async function verifyContent(path: string, product: Product): Promise<void> {
  const head = await headOfIntact(path);
  const refuse = (found: string): never => {
    throw new TransferError('unusable', `expected ${product}, but the reply is ${found}`);
  };
  if (isHtml(head.toString())) refuse('an HTML page, perhaps a login or error page');
  if (product === 'stations')
    return parseStationList(head.toString()).length > 0 ? undefined : refuse('no station list');
  const identity = identify(head);
  if ('description' in identity) refuse(identity.description);
  else if ((identity.kind === 'observations') !== (product === 'observations')) refuse(identity.kind);
}
