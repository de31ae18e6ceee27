/** A serial device, set up by `stty` and read as a terminal, so that no native addon is needed. */
import { execFile } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import { promisify } from 'node:util';
import { UsageError } from '../../base/errors.js';

/** 8N1, with no byte translated, swallowed or echoed back to the receiver. */
const SETTINGS = ['raw', '-echo', '-iexten', '-ixon', '-ixoff', 'cs8', '-parenb', '-cstopb', 'clocal'];

export async function openSerial(path: string, baud: number): Promise<Readable> {
  // Opened first, because some drivers forget their settings when the last user closes the device.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    if (!isatty(descriptor)) throw new UsageError(`${path} is not a serial device.`);
    await promisify(execFile)('stty', [process.platform === 'linux' ? '-F' : '-f', path, String(baud), ...SETTINGS]);
  } catch (error) {
    closeSync(descriptor);
    const { stderr } = error as { stderr?: string };
    throw stderr ? new Error(stderr.split('\n')[0], { cause: error }) : error;
  }
  const stream = new ReadStream(descriptor);
  // libuv reads a pseudo-terminal through a descriptor of its own, and then leaves this one to its opener.
  const own = (stream as { _handle?: { fd?: number } })._handle?.fd;
  if (own !== undefined && own !== descriptor) closeSync(descriptor);
  return stream;
}
