/** What holds for every reader of orbit, map and bias files. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FormatError } from '../../../src/base/problems.js';
import { Orbits } from '../../../src/gnss/orbits/orbits.js';
import { readBiasSinex } from '../../../src/ingest/formats/bias-sinex.js';
import { readCodeDcb } from '../../../src/ingest/formats/code-dcb.js';
import { readIonex } from '../../../src/ingest/formats/ionex.js';
import { readNavigation } from '../../../src/ingest/formats/navigation/read.js';
import { readSp3 } from '../../../src/ingest/formats/sp3.js';
import { corpus, corpusFiles, describeCorpus } from '../../support/corpus.js';
import * as files from '../../support/products.js';

const { readWith, unpacked, navigationHeader, navigationRecord, keplerRows, stateRows, timeS } = files;

const gps = navigationRecord('G07 2024 01 10 02 00 00', keplerRows());
const glonass = navigationRecord('R07 2024 01 10 02 15 00', stateRows());
const position = files.sp3Position('G07', -15_000.5, 20_000.25, 9000.125, 125.5);
const map = (hour) =>
  files.ionexMap('TEC', hour, [
    [1, 23, 456],
    [789, 1011, 1213],
  ]);
const bias = files.sinexLine('DSB  G048 G07           C1W  C2W', '-1.23456789012345E+01', '1.234567E-02');

const whole = (records) => records;
const sp3Values = (tracks) =>
  tracks.flatMap((track) => [...track.xM, ...track.yM, ...track.zM, ...track.clockS.filter(Number.isFinite)]);

const SAMPLES = [
  [
    'RINEX 2',
    readNavigation,
    [...navigationHeader('2.11', 'G', ''), ...navigationRecord(' 7 24  1 10  2 15  0.0', stateRows())],
    whole,
  ],
  ['RINEX 3', readNavigation, [...navigationHeader('3.04'), ...gps, ...glonass], whole],
  ['RINEX 4', readNavigation, [...navigationHeader('4.00'), '> EPH G07 LNAV', ...gps], whole],
  ['SP3', readSp3, files.sp3File([files.sp3Epoch(0), position, files.sp3Epoch(15), position]), sp3Values],
  ['IONEX', readIonex, files.ionexFile([map(0), map(2)]), (ionex) => ionex.maps],
  ['Bias-SINEX', readBiasSinex, files.sinexFile([bias, bias]), whole],
  ['DCB', readCodeDcb, files.dcbFile(), whole],
];

function readOrRefuse(reader, input) {
  try {
    return readWith(reader, input);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return { result: undefined, warnings: [error.message] };
  }
}

describe.each(SAMPLES)('%s', (_, reader, lines, partsOf) => {
  const text = `${lines.join('\n')}\n`;
  const clean = readWith(reader, text);

  it.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a tab and Latin-1 in a comment', text.replace('a remark', 'Z\xfcrich\t\xb0')],
    ['trailing blank lines', `${text}\n  \n\r\n`],
    ['no last line ending', text.trimEnd()],
    ['lines padded with blanks', text.replaceAll('\n', '   \n')],
  ])('reads the same with %s', (_, variant) => {
    expect(readWith(reader, variant)).toEqual({ result: clean.result, warnings: [] });
  });

  it('warns of blank lines before the first', () => {
    expect(readWith(reader, `\n \n${text}`)).toEqual({
      result: clean.result,
      warnings: [expect.stringMatching(/^line 1: /)],
    });
  });

  it('takes no value that truncation has cut', () => {
    const parts = partsOf(clean.result);
    for (let length = 0; length < text.length; length++) {
      const { result } = readOrRefuse(reader, text.slice(0, length));
      for (const part of result ? partsOf(result) : []) expect(parts, `cut at ${length}`).toContainEqual(part);
    }
  });

  it('survives mutated bytes', () => {
    const inserted = fc.oneof(
      fc.string({ unit: fc.constantFrom(...' \n\r\t\0\xff-+.0199EDG>*P'), maxLength: 3 }),
      fc.constantFrom(...lines),
    );
    const edit = fc.tuple(fc.nat(text.length), fc.constantFrom(0, 1, 1, 2, 19, 81), inserted);
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const mutated = edits.reduce(
        (held, [at, count, added]) => held.slice(0, at) + added + held.slice(at + count),
        text,
      );
      const { result } = readOrRefuse(reader, mutated);
      if (reader !== readNavigation || !result) return;
      const orbits = new Orbits(result, []);
      for (const { satellite, toeGpsS } of result)
        expect(orbits.positionM(satellite, toeGpsS + 600) ?? []).not.toContain(NaN);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

const CAUSES = {
  'corrupted-bad-data-gpsg0150.19i': /line 22: expected a whole number, found 'TA'/,
  'uqrg0010.25i.truncated.zip': /expected END OF HEADER, found the end of the file/,
  'galileo3.15n': /line 29: .*found '\. 000000000000D\+00'/,
  'Allo223mA.22l': /line 32: .*found 'COMMENT'/,
  'invalid-but-accepted.n': /expected 5 lines in the GLONASS records of version 3.05, found '4'/,
  'wrong-type-GPS.n': /line 11: .*found 'XXXX'/,
  'igs19362.sp3c': /expected 2 epochs as the header says, found '96'/,
  'truncated-line.sp3': /line 27: .*found '617\.'/,
};

/** How many records the file's description counts, if it does. */
function describedCount(traits) {
  const counts = /(\d+) records;|(\d+) TEC maps|(\d+) [DOI]SB s|\b[GRECJIS](\d+)\(\d\)/g;
  return [...traits.matchAll(counts)].reduce((sum, match) => sum + Number(match.slice(1).find(Boolean)), 0);
}

describeCorpus('real orbit, map and bias files', () => {
  const readers = { nav: readNavigation, sp3: readSp3, ionex: readIonex, bias: readBiasSinex };

  it.each(Object.keys(readers))('reads every valid %s file and names the fault of every broken one', (folder) => {
    const found = corpusFiles(`formats/${folder}/`);
    expect(found.length).toBeGreaterThan(5);
    for (const { name, path, traits, broken } of found) {
      const bytes = unpacked(path);
      const { result, warnings } = readOrRefuse(name.endsWith('.DCB') ? readCodeDcb : readers[folder], bytes);
      if (broken) {
        expect(warnings.join('\n'), name).toMatch(CAUSES[name.split('/').at(-1)] ?? 'a listed cause');
        continue;
      }
      expect(warnings, name).toEqual([]);
      const count = describedCount(traits) || bytes.toString('latin1').match(/^> EPH/gm)?.length;
      if (count) expect((result.maps ?? result).length, name).toBe(count);
    }
  });

  it('reads an hourly day of maps as splitting its lines does', () => {
    const bytes = unpacked(corpus('days/2020-01-01/codg0010.20i.Z'));
    const body = bytes.toString('latin1').split('END OF HEADER')[1].split('\n');
    const tenths = body.filter((line) => /^[ \d]*\d *$/.test(line)).flatMap((line) => line.trim().split(/ +/));
    const { maps } = readWith(readIonex, bytes).result;
    const values = [...maps.flatMap((one) => [...one.vtecTecu]), ...maps.flatMap((one) => [...one.rmsTecu])];
    expect(values.length).toBe(2 * 25 * 71 * 73);
    expect(values.every((value, index) => value === tenths[index] / 10)).toBe(true);
    expect(maps.at(-1).utcS).toBe(timeS('2020-01-02T00:00:00'));
  });
});
