/** The demo: simulated RINEX files and indices, written to disk and ingested like anyone's. */
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/errors.js';
import { Pool, type WorkOptions } from '../base/pool.js';
import { listFolder } from '../lake/files.js';
import { Lake } from '../lake/lake.js';
import { ingest } from '../ingest/pipeline/ingest.js';
import type { IngestReport } from '../ingest/pipeline/options.js';
import { demoScenario } from './index.js';
import type * as jobs from './worker.js';
import { simulatedDrivers } from './writers/space-weather.js';

export interface DemoOptions extends WorkOptions {
  /** By default `SLIPSCOPE_LAKE`, or `./demo-lake`. */
  lake?: string;
  seed?: number;
  stations?: number;
}

export async function ingestDemo(options: DemoOptions = {}): Promise<IngestReport> {
  const lake = Lake.create(options.lake ?? (process.env.SLIPSCOPE_LAKE || 'demo-lake'));
  const scenario = demoScenario({ seed: options.seed, stations: options.stations });
  const name = `seed-${scenario.seed}-stations-${scenario.stations.length}`;
  const root = join(lake.root, '_simulated-rinex');
  if (!lake.accepts(true) || listFolder(root).some((other) => other !== name)) {
    throw new UsageError(`${lake.root} holds real data or another demo. Pass --lake with a new folder.`);
  }

  const folder = join(root, name);
  const finished = join(folder, '.finished');
  if (!existsSync(finished)) {
    mkdirSync(folder, { recursive: true });
    const stations = [undefined, ...scenario.stations.map(({ code }) => code)];
    const files = scenario.days.flatMap((day) => stations.map((station) => ({ scenario, day, folder, station })));
    const pool = new Pool<typeof jobs>(options, 'dist/simulator/worker.js');
    await pool.each('Simulating RINEX files', files, (file) => pool.run('simulate', file)).finally(() => pool.close());
    writeFileSync(finished, '');
  }
  for (const [file, text] of Object.entries(simulatedDrivers(scenario))) {
    const path = join(folder, file);
    if (!existsSync(path) || statSync(path).size !== text.length) writeFileSync(path, text);
  }
  return ingest([folder], { ...options, lake: lake.root });
}
