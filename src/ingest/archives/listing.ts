/** Reads a folder's listing, whose style is known by its content: HTML, JSON, or lines of text. */
import { TransferError } from './transport.js';

export interface Listed {
  /** A plain name that can be neither a path nor hidden. */
  name: string;
  bytes?: number;
  /** Where the listing gives an address of its own. */
  location?: string;
}

const PLAIN_NAME = /^[A-Za-z0-9][\w.-]{0,120}$/;

const lastSegment = (address: string): string => address.split(/[?#]/)[0].split('/').at(-1)!;

/** Geoscience Australia's API. */
function fromJson(text: string): Listed[] {
  try {
    return (JSON.parse(text) as { fileLocation?: unknown }[]).flatMap(({ fileLocation: location }) =>
      typeof location === 'string' ? { name: lastSegment(location), location } : [],
    );
  } catch {
    throw new TransferError('unusable', 'the listing is not a JSON array of files');
  }
}

/** CDDIS writes `name size`; of any other line, every word may be a name. */
function fromLine(line: string): Listed[] {
  const sized = /^\s*(\S+)\s+(\d+)\s*$/.exec(line);
  if (sized) return [{ name: lastSegment(sized[1]), bytes: Number(sized[2]) }];
  return line.startsWith('#') ? [] : line.split(/[\s,;]+/).map((word) => ({ name: lastSegment(word) }));
}

export function parseListing(text: string): Listed[] {
  const links = [...text.matchAll(/href\s*=\s*["']?([^"'\s>]+)/gi)].map(([, href]) => ({ name: lastSegment(href) }));
  const entries = /^\s*\[/.test(text)
    ? fromJson(text)
    : /^\s*</.test(text)
      ? links
      : text.split('\n').flatMap(fromLine);
  return [...new Map(entries.filter(({ name }) => PLAIN_NAME.test(name)).map((entry) => [entry.name, entry])).values()];
}

/** Lines of `digest  name`, as sha512sum and its kin write them. */
export function parseChecksums(text: string): Map<string, string> {
  const lines = text.matchAll(/^([0-9a-f]{128}|[0-9a-f]{64}|[0-9a-f]{40}|[0-9a-f]{32}) +\*?(\S+)/gim);
  return new Map([...lines].map(([, digest, name]) => [lastSegment(name), digest.toLowerCase()]));
}
