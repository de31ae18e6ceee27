/** A program written against a release keeps working, and a lake that a release made opens whole. */
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import { COMMANDS, LIBRARY_CALLS, ROUTES } from './calls.js';
import { buildRelease, isInHistory, RELEASES } from './releases.js';
import { brokenExports } from './types.js';

const CALLS = [...Object.keys(LIBRARY_CALLS), ...COMMANDS, ...ROUTES, 'ingest', 'slips after ingest'];
/** Sums over threads come in any order. */
const RELATIVE_TOLERANCE = 1e-9;

function runScript(name: string, cwd: string, ...args: string[]) {
  const env = { ...process.env, SLIPSCOPE_LAKE: 'lake' };
  return promisify(execFile)(process.execPath, [join(import.meta.dirname, name), ...args], { cwd, env });
}

async function recordOf(root: string, cwd: string) {
  const out = scratch();
  await runScript('record.js', cwd, root, out);
  return { out, ...JSON.parse(readFileSync(join(out, 'record.json'), 'utf8')) };
}

/** Matches a row that may have gained columns. */
function rowLike(row: object, corrected: RegExp) {
  const near = (value: number) => expect.closeTo(value, -Math.log10(2 * RELATIVE_TOLERANCE * (Math.abs(value) || 1)));
  const isFraction = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);
  return Object.fromEntries(
    Object.entries(row)
      .filter(([name]) => !corrected.test(name))
      .map(([name, value]) => [name, isFraction(value) ? near(value) : value]),
  );
}

/** Some rows that only one of two Parquet files has, judged on the columns of the first. */
async function differingRows(before: string, after: string) {
  const database = await (await DuckDBInstance.create()).connect();
  const names = (await database.run('FROM read_parquet($1) LIMIT 0', [before])).columnNames();
  const select = (file: string) => `SELECT "${names.join('", "')}" FROM read_parquet(${file})`;
  const onlyIn = (label: string, one: string, other: string) =>
    `(SELECT '${label}' AS only_in, * FROM (${select(one)} EXCEPT ALL ${select(other)}) LIMIT 3)`;
  const query = `${onlyIn('release', '$1', '$2')} UNION ALL ${onlyIn('now', '$2', '$1')}`;
  return (await database.runAndReadAll(query, [before, after])).getRowObjectsJson();
}

for (const release of RELEASES) {
  const title = `the release at ${release.commit.slice(0, 7)}`;
  const isPresent = isInHistory(release);
  if (!isPresent) process.stderr.write(`Skipped "${title}": the git history does not hold that commit.\n`);

  describe.skipIf(!isPresent)(title, () => {
    let root, then, now;

    beforeAll(async () => {
      const work = scratch();
      buildRelease(release, (root = scratch()));
      await runScript('make-inputs.js', work, root);
      then = await recordOf(root, work);
      // Back to the lake as it was after the release's calls, before it ingested more.
      rmSync(join(work, 'lake'), { recursive: true });
      cpSync(join(then.out, 'lake'), join(work, 'lake'), { recursive: true, preserveTimestamps: true });
      now = await recordOf(resolve('.'), work);
    });

    it('made a lake with all that it could store', () => {
      const lake = join(then.out, 'lake');
      const marker = JSON.parse(readFileSync(join(lake, 'slipscope-lake.json'), 'utf8'));
      expect(marker.formatVersion).toBe(release.lakeFormat);
      const files = readdirSync(lake, { recursive: true }).filter((path) => /\.(parquet|json)$/.test(String(path)));
      for (const folder of release.stores) expect(files).toContainEqual(expect.stringMatching(`^${folder}/`));
    });

    it.each(['export', 'command', 'argument', 'flag', 'route', 'parameter', 'column', 'view'])(
      'keeps each %s, with its type',
      (kind) => {
        const promised = Object.entries(then.surface).filter(([name]) => name.startsWith(`${kind} `));
        expect(promised).not.toEqual([]);
        // One value is also a list of one, in a query string.
        const kept = promised.map(([name, type]) => [
          name,
          kind === 'parameter' && type === 'string' ? expect.stringMatching(/^(string|array)$/) : type,
        ]);
        expect(now.surface).toMatchObject(Object.fromEntries(kept));
      },
    );

    it('keeps the TypeScript types of its exports', () => {
      expect(brokenExports(join(root, release.sourceRoot, 'index.ts'), resolve('dist/index.d.ts'))).toEqual([]);
    });

    it.each(CALLS)('keeps the result of %s', (name) => {
      const [was, is] = [then.results[name], now.results[name]];
      expect(was.error).toBeUndefined();
      expect(is.error).toBeUndefined();
      expect(was.rows.length).toBeGreaterThan(0);
      expect(Object.keys(is)).toEqual(expect.arrayContaining(Object.keys(was)));
      const typed = ({ columns = [] }) => Object.fromEntries(columns.map(({ name, type }) => [name, type]));
      expect(typed(is)).toMatchObject(typed(was));
      if (!(name in release.corrected))
        expect(is.rows).toMatchObject(was.rows.map((row) => rowLike(row, release.correctedColumns)));
    });

    it.each([
      ['as it was left', 'opened'],
      ['after more is ingested', 'extended'],
    ])('keeps every row of its lake %s', async (_, folder) => {
      const files = readdirSync(join(then.out, folder));
      expect(files).toContain('observations.parquet');
      for (const file of files.filter((each) => !(`view ${basename(each, '.parquet')}` in release.corrected))) {
        expect.soft(await differingRows(join(then.out, folder, file), join(now.out, folder, file)), file).toEqual([]);
      }
    });
  });
}
