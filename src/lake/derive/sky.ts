/** One day's satellites as every station shares them: positions on a grid, health, vehicles. */
import { basename } from 'node:path';
import type { Horizon } from '../../gnss/geodesy.js';
import type { Orbits } from '../../gnss/orbits/orbits.js';
import type { Satellites } from '../../gnss/satellites.js';
import { SECONDS_PER_DAY } from '../../gnss/time.js';
import { shortHash } from '../files.js';
import type { Lake } from '../lake.js';
import { orbitFilesFor, readOrbits } from '../products/orbits.js';
import { metadataFile, readSatellites } from '../products/satellites.js';

/** A cubic through nodes this far apart is good to metres; 0.001° is 350 m. */
const STEP_S = 240;
const MARGIN_NODES = 2;
const NODES = SECONDS_PER_DAY / STEP_S + 2 * MARGIN_NODES + 1;
/** A signal left its satellite about this long before the epoch. */
const TRAVEL_S = 0.075;

export class SatellitePath {
  private readonly nodesM: Float64Array;
  /** At each node; undefined where no broadcast says. */
  private readonly healthy: (boolean | undefined)[];

  constructor(
    private readonly orbits: Orbits,
    private readonly satellite: string,
    private readonly startGpsS: number,
  ) {
    this.nodesM = orbits.sample(satellite, startGpsS, STEP_S, NODES);
    this.healthy = Array.from({ length: NODES }, (_, node) => orbits.health(satellite, startGpsS + node * STEP_S));
  }

  /** Aims `horizon` at the satellite; false if it has no position then. */
  aim(horizon: Horizon, gpsS: number): boolean {
    const { nodesM } = this;
    const place = (gpsS - TRAVEL_S - this.startGpsS) / STEP_S;
    const node = Math.floor(place);
    const t = place - node;
    const at = 3 * (node - 1);
    const w0 = (-t * (t - 1) * (t - 2)) / 6;
    const w1 = ((t + 1) * (t - 1) * (t - 2)) / 2;
    const w2 = (-(t + 1) * t * (t - 2)) / 2;
    const w3 = ((t + 1) * t * (t - 1)) / 6;
    const x = w0 * nodesM[at] + w1 * nodesM[at + 3] + w2 * nodesM[at + 6] + w3 * nodesM[at + 9];
    if (Number.isNaN(x)) return this.aimNearGap(horizon, gpsS, at);
    const y = w0 * nodesM[at + 1] + w1 * nodesM[at + 4] + w2 * nodesM[at + 7] + w3 * nodesM[at + 10];
    const z = w0 * nodesM[at + 2] + w1 * nodesM[at + 5] + w2 * nodesM[at + 8] + w3 * nodesM[at + 11];
    horizon.aim(x, y, z);
    return true;
  }

  /** A satellite that no broadcast describes, but that has a precise orbit, counts as healthy. */
  isHealthy(gpsS: number): boolean {
    return this.reportedHealth(gpsS) !== false;
  }

  reportedHealth(gpsS: number): boolean | undefined {
    return this.healthy[Math.round((gpsS - this.startGpsS) / STEP_S)];
  }

  private aimNearGap(horizon: Horizon, gpsS: number, at: number): boolean {
    if (Number.isNaN(this.nodesM[at + 3]) && Number.isNaN(this.nodesM[at + 6])) return false;
    const positionM = this.orbits.positionM(this.satellite, gpsS - TRAVEL_S);
    if (positionM) horizon.aim(...positionM);
    return positionM !== undefined;
  }
}

export class Sky {
  private readonly paths = new Map<string, SatellitePath>();

  constructor(
    readonly day: number,
    /** Names the lake's files that this was made from. */
    readonly inputs: string,
    readonly orbits: Orbits,
    readonly satellites: Satellites,
  ) {}

  path(satellite: string): SatellitePath {
    const startGpsS = this.day * SECONDS_PER_DAY - MARGIN_NODES * STEP_S;
    if (!this.paths.has(satellite)) this.paths.set(satellite, new SatellitePath(this.orbits, satellite, startGpsS));
    return this.paths.get(satellite)!;
  }
}

function listInputs(lake: Lake, day: number): { files: ReturnType<typeof orbitFilesFor>; inputs: string } {
  const files = orbitFilesFor(lake, day);
  const paths = [...files.broadcast, ...files.precise, metadataFile(lake)?.path ?? ''];
  return { files, inputs: shortHash(paths.map((path) => basename(path))) };
}

/** Changes whenever orbits or metadata that bear on the day arrive. */
export function skyInputs(lake: Lake, day: number): string {
  return listInputs(lake, day).inputs;
}

const KEPT_SKIES = 3;
const recent: Sky[] = [];

export function loadSky(lake: Lake, day: number): Sky {
  const { files, inputs } = listInputs(lake, day);
  const kept = recent.find((sky) => sky.day === day && sky.inputs === inputs);
  if (kept) return kept;
  const sky = new Sky(day, inputs, readOrbits(files), readSatellites(lake));
  if (recent.unshift(sky) > KEPT_SKIES) recent.pop();
  return sky;
}
