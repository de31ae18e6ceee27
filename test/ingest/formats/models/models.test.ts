import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { identify } from '../../../../src/ingest/pipeline/identify.js';
import { readIgrf } from '../../../../src/ingest/formats/models/igrf.js';
import { readCcir, readModip } from '../../../../src/ingest/formats/models/nequick.js';
import { corpus, describeCorpus } from '../../../support/corpus.js';

const text = (name) => readFileSync(corpus(`reference/models/${name}`), 'latin1');
const bytes = (content) => Buffer.from(content, 'latin1');

describeCorpus('model files', () => {
  it.each([
    ['igrf', 'igrf14coeffs.txt'],
    ['ccir', 'nequick/ccir17.txt'],
    ['modip', 'nequick/modip2001_wrapped.asc'],
  ])('knows %s by its content', (kind, name) => {
    for (const ending of ['\n', '\r\n']) expect(identify(bytes(text(name).replaceAll('\n', ending))).kind).toBe(kind);
  });

  it('knows the month of each CCIR file, also in full Fortran fields', () => {
    for (let month = 1; month <= 12; month++) {
      const content = text(`nequick/ccir${month + 10}.txt`);
      expect(readCcir(bytes(content)).month).toBe(month);
      expect(readCcir(bytes(content.replaceAll(' -', '-'))).month).toBe(month);
    }
  });

  it('refuses a CCIR file that is altered or cut', () => {
    const content = text('nequick/ccir11.txt');
    expect(() => readCcir(bytes(content.replace('E+01', 'E+02')))).toThrow('the month is unknown');
    expect(() => readCcir(bytes(content.slice(0, 650)))).toThrow('expected 2858 numbers, found 40');
    expect(() => readModip(bytes('1 2\n3 x'))).toThrow("line 2: expected a number, found 'x'");
  });

  it('refuses an IGRF table that is cut', () => {
    const lines = text('igrf14coeffs.txt').split('\n');
    expect(() => readIgrf(bytes(lines.slice(0, 12).join('\n')))).toThrow(
      'expected 195 coefficients, to degree 13, found 8',
    );
    expect(() => readIgrf(bytes(lines.slice(0, 12).join('\n').slice(0, -30)))).toThrow('line 12: expected g or h');
  });
});
