// `node record.js PACKAGE OUT`: a user's program. It runs that build on `./lake` and writes all that it sees to OUT.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { COMMANDS, LIBRARY_CALLS, ROUTES } from './calls.js';
import { surfaceOf } from './surface.js';

const [root, out] = process.argv.slice(2);
const library = await import(pathToFileURL(join(root, 'dist', 'index.js')));
const { createProgram } = await import(pathToFileURL(join(root, 'dist', 'cli', 'program.js')));
const command = async (...args) => (await createProgram()).parseAsync(args, { from: 'user' });

const { rows: viewColumns } = await library.sql(
  `SELECT table_name AS view, column_name AS name, data_type AS type FROM information_schema.columns`,
);

async function exportViews(folder, views) {
  mkdirSync(join(out, folder), { recursive: true });
  for (const view of views) await command('sql', `FROM ${view}`, '--out', join(out, folder, `${view}.parquet`));
}

const results = {};

/** One failure must not hide the other calls. */
async function record(name, call) {
  try {
    results[name] = await call();
  } catch (error) {
    results[name] = { error: error.stack };
  }
}

await exportViews('opened', new Set(viewColumns.map(({ view }) => view)));
for (const [name, [call, argument]] of Object.entries(LIBRARY_CALLS)) await record(name, () => library[call](argument));
for (const line of COMMANDS) {
  await record(line, async () => {
    await command(...line.split(' ').slice(1), '--out', join(out, 'rows.json'));
    return { rows: JSON.parse(readFileSync(join(out, 'rows.json'), 'utf8')) };
  });
}

const server = await library.serve({ port: 0 });
for (const path of ROUTES) await record(path, async () => ({ rows: await (await fetch(server.url + path)).json() }));
const surface = await surfaceOf(library, await createProgram(), server.url, viewColumns);
await server.close();

cpSync('lake', join(out, 'lake'), { recursive: true, preserveTimestamps: true });
await record('ingest', async () => {
  const { stored, unchanged, stationDays, refused } = await library.ingest(['first', 'more']);
  return { rows: [{ stored, unchanged, stationDays, refused: refused.length }] };
});
await record('slips after ingest', () => library.slips(LIBRARY_CALLS['slips from rollups'][1]));
await exportViews('extended', ['observations', 'epochs', 'stations', 'sources']);

writeFileSync(join(out, 'record.json'), JSON.stringify({ surface, results }));
