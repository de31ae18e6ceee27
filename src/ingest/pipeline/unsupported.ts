/** Files that hold GNSS data in a form that is not read, each with what to do about it. */
import type { Head } from './format.js';

/** Whether a sound message starts at `at`. May throw a RangeError at the end of the bytes. */
type FrameTest = (bytes: Buffer, at: number) => boolean;

/** Class, ID, length, payload, and an 8-bit Fletcher checksum. */
const isUbxFrame: FrameTest = (bytes, at) => {
  const end = at + 6 + bytes.readUInt16LE(at + 4);
  const stated = bytes.readUInt16LE(end);
  let [a, b] = [0, 0];
  for (const byte of bytes.subarray(at + 2, end)) b = (b + (a = (a + byte) & 0xff)) & 0xff;
  return stated === a + (b << 8);
};

/** CRC-16-CCITT, ID, and the block's whole length, which is a multiple of 4. */
const isSbfFrame: FrameTest = (bytes, at) => {
  const length = bytes.readUInt16LE(at + 6);
  if (length < 8 || length % 4 !== 0 || at + length > bytes.length) return false;
  let crc = 0;
  for (const byte of bytes.subarray(at + 4, at + length)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc === bytes.readUInt16LE(at + 2);
};

const BINEX_SYNC = 0xe2;
const BINEX_RECORDS = [0x00, 0x01, 0x7d, 0x7e, 0x7f];

/** Where a forward, big-endian record ends; NaN if none starts here. Its length takes 7 bits of each byte. */
function binexEnd(bytes: Buffer, at: number): number {
  if (bytes[at] !== BINEX_SYNC || !BINEX_RECORDS.includes(bytes[at + 1])) return NaN;
  const isLong = bytes[at + 2] >= 0x80;
  const checked = isLong ? 3 + ((bytes[at + 2] & 0x7f) << 7) + bytes[at + 3] : 2 + bytes[at + 2];
  return at + 1 + checked + (checked < 128 ? 1 : checked < 4096 ? 2 : 4);
}

const isBinexFrame: FrameTest = (bytes, at) => {
  const second = binexEnd(bytes, at);
  const third = binexEnd(bytes, second);
  return at === 0 ? second === bytes.length || third > 0 : binexEnd(bytes, third) > 0;
};

/** Bounds the work on a file that is full of sync bytes. */
const MAX_CANDIDATES = 400;

/** Logs often start in mid-message, or with a terminal's chatter. */
function hasFrame(sync: string, isFrame: FrameTest): (head: Head) => boolean {
  return ({ bytes }) => {
    let at = -1;
    for (let tried = 0; tried < MAX_CANDIDATES && (at = bytes.indexOf(sync, at + 1, 'latin1')) >= 0; tried++) {
      try {
        if (isFrame(bytes, at)) return true;
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    }
    return false;
  };
}

const matches =
  (pattern: RegExp) =>
  ({ text }: Head): boolean =>
    pattern.test(text);

const convbin = (format: string): string => `convert it with RTKLIB's \`convbin -r ${format} -od -os FILE\``;

const UNSUPPORTED: { name: string; isIt: (head: Head, fileName: string) => boolean; advice: string }[] = [
  { name: 'compressed with xz', isIt: matches(/^\xfd7zXZ/), advice: 'unpack it with `xz -dk FILE`' },
  { name: 'compressed with zstd', isIt: matches(/^\(\xb5\/\xfd/), advice: 'unpack it with `zstd -d FILE`' },
  { name: 'a 7z archive', isIt: matches(/^7z\xbc\xaf/), advice: 'unpack it with `7z x FILE`' },
  { name: 'a RAR archive', isIt: matches(/^Rar!/), advice: 'unpack it with `unrar x FILE`' },
  {
    name: 'a Trimble T00, T01, T02 or T04 log',
    // The format is not published, so only the name tells.
    isIt: ({ text }, fileName) => /\.t0[0-4](\.\w+)?$/i.test(fileName) && text.includes('\0'),
    advice: "convert it with Trimble's Convert to RINEX, or `runpkr00 -g -d FILE` and `teqc -tr d FILE.tgd > FILE.obs`",
  },
  { name: 'a u-blox UBX log', isIt: hasFrame('\xb5\x62', isUbxFrame), advice: convbin('ubx') },
  {
    name: 'a Septentrio SBF log',
    isIt: hasFrame('$@', isSbfFrame),
    advice: `${convbin('sbf')} or Septentrio's \`sbf2rin -f FILE -R3 -s -D\``,
  },
  // The long header's sync bytes, and its length.
  { name: 'a NovAtel OEM log', isIt: ({ bytes }) => bytes.includes('aa44121c', 0, 'hex'), advice: convbin('nov') },
  {
    name: 'a NovAtel ASCII log',
    isIt: matches(/^#RANGE(CMP\d?)?A,/m),
    advice: "convert it to RINEX with NovAtel's Convert",
  },
  { name: 'a BINEX log', isIt: hasFrame('\xe2', isBinexFrame), advice: convbin('binex') },
  {
    name: 'an ISMR table of scintillation indices',
    // GPS week, time of week, satellite, and some 25 to 60 statistics of a minute.
    isIt: matches(/^ *[12]\d{3}, *\d{1,5}0(\.0*)?, *\d{1,3}(, *(-?[\d.]+(e[+-]?\d+)?|nan)?){20,}\s*$/im),
    advice: `it has no observations, so take the SBF log that it came from and ${convbin('sbf')}`,
  },
];

/** Completes "the file is …". */
export function describeUnsupported(head: Head, fileName: string): string | undefined {
  const found = UNSUPPORTED.find(({ isIt }) => isIt(head, fileName));
  return found && `${found.name}, which is not read; ${found.advice}`;
}
