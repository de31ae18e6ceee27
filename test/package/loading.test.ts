import { join } from 'node:path';
import { expect, it } from 'vitest';
import { slipscope } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { simulatedLake } from '../support/simulated.js';

const HEAVY = ['vega', 'vega-lite', 'pdfkit', 'fontkit', 'undici', 'apache-arrow', 'hono', 'marked'];

const { lake, files } = await simulatedLake(({ days }) => ({ days: days.slice(0, 1), hours: [0, 0.5] }), {
  stations: 1,
});

/** Node's debugging log names each module as it is loaded. */
async function heavyLibrariesOf(args) {
  const { code, stderr } = await slipscope(args, { env: { ...process.env, NODE_DEBUG: 'esm' } });
  expect(code).toBe(0);
  return HEAVY.filter((name) => stderr.includes(`/node_modules/${name}/`));
}

it('loads no heavy library to ingest', async () => {
  expect(await heavyLibrariesOf(['ingest', files, '--lake', join(scratch(), 'lake')])).toEqual([]);
});

it('loads Arrow alone to write Arrow', async () => {
  const out = join(scratch(), 'slips.arrow');
  expect(await heavyLibrariesOf(['slips', '--lake', lake, '--out', out])).toEqual(['apache-arrow']);
});
