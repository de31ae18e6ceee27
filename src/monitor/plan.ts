/** Sorts a monitor's sources: live links, files to replay by station, and files that only go into the lake. */
import { groupBy } from '../base/collections.js';
import { UsageError } from '../base/errors.js';
import type { Lake } from '../lake/lake.js';
import { codeOfMarker } from '../lake/sites.js';
import type { Readable } from '../ingest/pipeline/format.js';
import { formatOf } from '../ingest/pipeline/formats.js';
import { findInputs } from '../ingest/pipeline/inputs.js';
import type { LogOptions } from '../ingest/pipeline/log-file.js';
import { storeProductFile } from '../ingest/pipeline/store.js';
import { surveyFile } from '../ingest/pipeline/survey.js';
import { stationOfFile } from './links/replay.js';
import type { FileSource, LinkSource } from './links/source.js';

export interface Plan {
  links: { station: string; source: LinkSource }[];
  /** By station, in time order. */
  replays: Map<string, Readable[]>;
  products: Readable[];
}

/** Neither format names its station, so one from a bare port is called this. */
const UNNAMED = 'LIVE';

export async function makePlan(sources: (LinkSource | FileSource)[], log: LogOptions, spool: string): Promise<Plan> {
  const given = log.station?.slice(0, 4).toUpperCase();
  const files: { station: string; file: Readable }[] = [];
  const plan: Plan = { links: [], replays: new Map(), products: [] };
  for (const source of sources) {
    const station = source.station ?? given;
    if (source.kind !== 'file') {
      plan.links.push({
        source,
        station: station ?? (source.kind === 'ntrip' ? codeOfMarker(source.mountpoint) : UNNAMED),
      });
      continue;
    }
    const { files: inputs, unreadable } = findInputs([source.path]);
    for (const input of inputs) {
      const { readable, refused } = await surveyFile(input, spool);
      unreadable.push(...refused);
      for (const file of readable.map((each) => ({ ...each, log }))) {
        if (file.kind === 'observations') files.push({ station: station ?? stationOfFile(file), file });
        else plan.products.push(file);
      }
    }
    if (unreadable.length > 0) throw new Error(`${unreadable[0].file}: ${unreadable[0].reason}`);
  }
  files.sort((a, b) => (a.file.header?.firstS ?? NaN) - (b.file.header?.firstS ?? NaN) || 0);
  for (const [station, own] of groupBy(files, (each) => each.station))
    plan.replays.set(
      station,
      own.map(({ file }) => file),
    );
  checkPlan(plan, given);
  return plan;
}

function checkPlan({ links, replays }: Plan, given: string | undefined): void {
  const stations = [...links.map(({ station }) => station), ...replays.keys()];
  if (stations.length === 0)
    throw new UsageError('None of the sources holds observations, so there is nothing to monitor.');
  const shared = stations.find((station, at) => stations.indexOf(station) !== at);
  const mixed =
    replays.size > 0 && new Set([...replays.values()].flat().map((file) => file.header?.site.marker)).size > 1;
  if (shared || (given && mixed)) {
    throw new UsageError(
      `Two sources would both be station ${shared ?? given}. Name each, as in ABCD=tcp://HOST:PORT.`,
    );
  }
}

/** Stores the plan's orbits and other products, once the lake has agreed to its kind of data. */
export async function prepareLake(lake: Lake, { links, replays, products }: Plan): Promise<void> {
  const placed = [...[...replays.values()].flat(), ...products].filter((file) => formatOf(file).setsOrigin);
  for (const simulated of new Set([...placed.map((file) => file.simulated), ...links.map(() => false)])) {
    if (lake.accepts(simulated)) continue;
    throw new UsageError(
      `The lake holds ${simulated ? 'real' : 'simulated'} data and a source does not; use another --lake.`,
    );
  }
  for (const file of products) {
    const { refusal } = await storeProductFile(lake, file);
    if (refusal) throw new Error(`${file.name}: ${refusal}`);
  }
}
