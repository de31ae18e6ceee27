import { deepStrictEqual } from 'node:assert';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { ingest, inspect, readObservations } from '../../src/index.js';
import { openBytes } from '../../src/base/bytes/open.js';
import { linePieces } from '../../src/base/bytes/pieces.js';
import { Warnings } from '../../src/base/problems.js';
import { decodeObservations } from '../../src/ingest/formats/observations/decode.js';
import { surveyFile } from '../../src/ingest/pipeline/survey.js';
import { corpus, corpusFiles, describeCorpus, expectedRows } from '../support/corpus.js';
import { labelled } from '../support/products.js';
import { scratch } from '../support/scratch.js';
import { epoch3, fields, header, saved, textOf, types3 } from './formats/observations/support.js';

const head = header('3.04', [types3('G', ['C1C', 'L1C', 'S1C']), labelled('by hand', 'COMMENT')]);
const record = (code) => `G01${fields(code)}        -2.50017`;
const CLEAN = textOf([head, epoch3(0.0000001, 1), record(1), epoch3(30, 2), record(2), `G02${fields(null, null, 45)}`]);

async function rowsOf(path) {
  const [{ table, warnings }] = await readObservations(path);
  const columns = ['satellite', 'signal', 'code', 'phase', 'doppler', 'snr', 'lli', 'ssi', 'inferred'];
  return { rows: table.toArray().map((row) => columns.map((name) => row[name])), warnings };
}

describe('readObservations', () => {
  const rows = [
    ['G01', '1C', 1, -2.5, null, null, 1, 7, false],
    ['G01', '1C', 2, -2.5, null, null, 1, 7, false],
    ['G02', '1C', null, null, null, 45, null, null, false],
  ];

  it('gives times to 100 ns, and the site', async () => {
    const [{ table, site }] = await readObservations(saved(CLEAN));
    expect(site.marker).toBe('TEST');
    expect([...table.getChild('time').data[0].values]).toEqual([1577836800000000100n, 1577836830000000000n]);
  });

  it.each([
    ['nothing odd', CLEAN],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['a BOM', `\ufeff${CLEAN}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['a Latin-1 comment', Buffer.from(CLEAN.replace('by hand', 'Troms\xf8 '), 'latin1')],
    ['a CP1251 comment', Buffer.from(CLEAN.replace('by hand', '\xcc\xee\xf1\xea\xe2\xe0\x85'), 'latin1')],
    ['a UTF-8 comment', CLEAN.replace('by hand', 'Москва ')],
    ['tabs', CLEAN.replace(/.{8}|.*\n/g, (cell) => cell.replace(/ {2,}$/, '\t'))],
    ['blank lines around it', `\n \n${CLEAN}\n\n`],
    ['no last line ending', CLEAN.trimEnd()],
    ['nested compression', gzipSync(zipSync({ A: gzipSync(CLEAN), __MACOSX: { '._A': Buffer.from('x') } }))],
  ])('gives the same rows for a file with %s', async (_, content) => {
    expect(await rowsOf(saved(content, 'WRONG.TXT'))).toEqual({ rows, warnings: [] });
  });

  it('keeps the complete epochs of a cut gzip file', async () => {
    const { rows: kept, warnings } = await rowsOf(saved(gzipSync(CLEAN, { level: 0 }).subarray(0, -20)));
    expect(kept).toEqual(rows.slice(0, 1));
    expect(warnings.join()).toMatch(
      /gzip data ends early.*line 10: the file ends inside the epoch that starts at line 8/,
    );
  });

  it('names the file and the cause when it cannot read', async () => {
    await expect(readObservations(saved(textOf(head), 'a.rnx'))).rejects.toThrow(/a\.rnx: .*no observations/);
  });
});

describe('inspect', () => {
  it('bins epochs, counts a repeated one once, and reads past midnight', async () => {
    const times = ['01 23 59 29.9990000', '01 23 59 59.9990000', '01 23 59 59.9990000', '02 00 00 30.0010000'];
    const body = times.map((time) => [`> 2020 01 ${time}  0  1`, record(1)]);
    const { files, warnings } = await inspect([saved(textOf([head, body]))]);
    expect(files).toMatchObject([{ epochs: 3, lli_set: 3, first: '2020-01-01T23:59:30', last: '2020-01-02T00:00:30' }]);
    expect(warnings[0].reason).toMatch(/1 signal rows repeat an earlier epoch/);
  });

  it('keeps every epoch at 10 Hz', async () => {
    const body = Array.from({ length: 25 }, (_, i) => [epoch3(i / 10, 1), record(1)]);
    expect((await inspect([saved(textOf([head, body]))])).files).toMatchObject([{ epochs: 25, interval_s: 0.1 }]);
  });

  it('skips strays, and refuses what was meant to be data', async () => {
    const folder = join(dirname(saved('')), 'in');
    mkdirSync(folder);
    const contents = { README: 'Hello', 'a.20d.Z': '<!DOCTYPE html>', 'b.rnx': '', c: CLEAN };
    for (const [name, content] of Object.entries(contents)) writeFileSync(join(folder, name), content);
    const { files, refused, skipped } = await inspect([folder]);
    expect(files).toMatchObject([{ station: 'TEST', epochs: 2, codes: 2, phases: 2, snrs: 1, records: 3 }]);
    expect(refused.map(({ reason }) => reason)).toEqual([expect.stringMatching(/HTML page/), 'the file is empty']);
    expect(skipped).toEqual([{ file: join(folder, 'README'), reason: 'the file is text of no known format' }]);
  });
});

describeCorpus('real files', () => {
  let files, inspection;
  const of = (notes, path) => notes.filter(({ file }) => file === path || file.startsWith(`${path}/`));

  beforeAll(async () => {
    files = corpusFiles('formats/').filter(({ name }) => !/^formats\/(greis|rtcm)/.test(name));
    const counted = expectedRows('observation-counts.csv').map(({ file }) => corpus(file));
    inspection = await inspect([...counted, ...files.map(({ path }) => path)]);
  });

  it('counts as RTKLIB and a second reader do', () => {
    const rows = expectedRows('observation-counts.csv');
    expect(rows.length).toBeGreaterThan(80);
    for (const { file, ...counts } of rows) {
      const agreed = Object.entries(counts).filter(([, count]) => count !== '');
      expect(of(inspection.files, corpus(file)), file).toMatchObject([
        Object.fromEntries(agreed.map(([name, count]) => [name, Number(count)])),
      ]);
    }
  });

  it('reads and stores every valid file', async () => {
    const valid = files.filter(({ broken }) => !broken).map(({ path }) => path);
    expect(
      valid.filter((path) => of(inspection.files, path).length === 0 || of(inspection.refused, path).length > 0),
    ).toEqual([]);
    const report = await ingest(valid, { lake: join(scratch(), 'lake') });
    expect([report.refused, report.skipped]).toEqual([[], []]);
    expect(report.stored + report.unchanged).toBe(valid.length);
  });

  it('warns of every broken file, or refuses it', () => {
    const notes = [...inspection.warnings, ...inspection.refused];
    expect(files.filter(({ broken, path }) => broken && of(notes, path).length === 0).map(({ name }) => name)).toEqual(
      [],
    );
  });

  it('reads each Hatanaka file as its plain twin', async () => {
    const read = async (path) => {
      const [file] = (await surveyFile({ path, name: path, explicit: true }, scratch())).readable;
      const { segments } = await decodeObservations(linePieces(openBytes(file.path, new Warnings())), new Warnings());
      return segments;
    };
    const pairs = files.filter(({ traits }) => /CRINEX.*PAIR with/.test(traits));
    expect(pairs.length).toBeGreaterThan(13);
    for (const { path, traits } of pairs) {
      const twin = join(dirname(path), /PAIR with ([^ ;]+)/.exec(traits)[1]);
      deepStrictEqual(await read(path), await read(twin), path);
    }
  });
});
