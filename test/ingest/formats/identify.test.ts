import { expect, it } from 'vitest';
import { identify } from '../../../src/ingest/formats/identify.js';
import { dcbFile, ionexFile, navigationHeader, sinexFile, sp3File } from '../../support/products.js';
import { compact, header, textOf } from './observations/support.js';

const identified = (text) => identify(Buffer.from(text, 'latin1'));

it.each([
  ['observations', '2.11', ['', header('2.11', [])]],
  ['observations', '4.00', [compact('3.0'), header('4.00', [])]],
  ['observations', '?[1m3', header('\x1b[1m3', [])],
  ['navigation', '2.01', navigationHeader('2.01', 'G')],
  ['sp3', 'd', sp3File([])],
  ['ionex', '1.0', ionexFile([])],
  ['bias-sinex', '1.00', sinexFile([])],
  ['code-dcb', '', dcbFile()],
  ['satellite-metadata', '2.02', ['%=SNX 2.02', '+SATELLITE/IDENTIFIER']],
])('knows %s %s', (kind, version, lines) => {
  expect(identified(textOf(lines))).toEqual({ kind, version, simulated: false });
});

it.each([
  [/empty/, ' \n'],
  [/login/, '\n<!DOCTYPE html>'],
  [/Git LFS/, 'version https://git-lfs.github.com/spec/v1'],
  [/xz/, '\xfd7zXZ\0'],
  [/binary/, 'a\0b'],
  [/meteorological/, textOf(navigationHeader('2.11', 'M'))],
  [/lost its first line/, textOf(header('2.11', []).slice(1))],
])('says that a file is %s', (description, text) => {
  expect(identified(text)).toMatchObject({ kind: undefined, description: expect.stringMatching(description) });
});
