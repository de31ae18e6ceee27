import { join } from 'node:path';
import { ingest, simulator } from '../../src/index.js';
import { scratch } from './scratch.js';

/** A lake of simulated data: the demo's scenario with `changes`, which may be a function of that scenario. */
export async function simulatedLake(changes = {}, demoOptions = { stations: 3 }) {
  const demo = simulator.demoScenario(demoOptions);
  const scenario = { ...demo, ...(typeof changes === 'function' ? changes(demo) : changes) };
  const [files, lake] = [scratch(), join(scratch(), 'lake')];
  const truths = await simulator.writeScenario(scenario, files);
  const { refused } = await ingest([files], { lake });
  if (refused.length > 0) throw new Error(JSON.stringify(refused));
  return { lake, files, scenario, truths };
}
