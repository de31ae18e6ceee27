/** Where every satellite is: the right position, or none. SP3 leads where it covers; broadcast orbits fill the rest. */
import type { EcefM } from '../geodesy.js';
import { BroadcastOrbit } from './broadcast-orbit.js';
import type { Ephemeris, PreciseTrack } from './ephemeris.js';
import { PreciseOrbit } from './precise-orbit.js';

/** One satellite's records. Screening costs time, so each kind is prepared when it is first needed. */
class Sources {
  readonly ephemerides: Ephemeris[] = [];
  readonly tracks: PreciseTrack[] = [];
  private preparedBroadcast?: BroadcastOrbit;
  private preparedPrecise?: PreciseOrbit;

  constructor(readonly satellite: string) {}

  get broadcast(): BroadcastOrbit {
    return (this.preparedBroadcast ??= new BroadcastOrbit(this.satellite, this.ephemerides));
  }

  get precise(): PreciseOrbit {
    return (this.preparedPrecise ??= new PreciseOrbit(this.tracks));
  }

  locate(gpsS: number, out: Float64Array, at: number): boolean {
    return this.precise.locate(gpsS, out, at) || this.broadcast.locate(gpsS, out, at);
  }
}

const scratch = new Float64Array(3);

export class Orbits {
  private readonly sources = new Map<string, Sources>();

  /** Takes any number of files' records. Their order, duplicates and overlaps do not change any result. */
  constructor(ephemerides: Ephemeris[], tracks: PreciseTrack[]) {
    for (const ephemeris of ephemerides) this.sourcesOf(ephemeris.satellite).ephemerides.push(ephemeris);
    for (const track of tracks) this.sourcesOf(track.satellite).tracks.push(track);
  }

  /** Those with a position at some time, sorted. */
  satellites(): string[] {
    const located = [...this.sources.values()].filter((one) => !one.precise.isEmpty || !one.broadcast.isEmpty);
    return located.map(({ satellite }) => satellite).sort();
  }

  /** In the Earth-fixed frame of the same instant; light time is the caller's business. Health is not considered. */
  positionM(satellite: string, gpsS: number): EcefM | undefined {
    return this.sources.get(satellite)?.locate(gpsS, scratch, 0) ? [scratch[0], scratch[1], scratch[2]] : undefined;
  }

  /** Satellite clock minus system time, with the relativistic term; NaN if there is none. */
  clockS(satellite: string, gpsS: number): number {
    const sources = this.sources.get(satellite);
    if (!sources) return NaN;
    const preciseS = sources.precise.clockS(gpsS);
    return Number.isNaN(preciseS) ? sources.broadcast.clockS(gpsS) : preciseS;
  }

  /** Undefined if no broadcast says. */
  health(satellite: string, gpsS: number): boolean | undefined {
    return this.sources.get(satellite)?.broadcast.health(gpsS);
  }

  glonassChannel(satellite: string, gpsS: number): number | undefined {
    return this.sources.get(satellite)?.broadcast.channel(gpsS);
  }

  /** `count` positions as x, y, z triples in metres, NaN where there is none. */
  sample(satellite: string, startGpsS: number, stepS: number, count: number): Float64Array {
    const positionsM = new Float64Array(3 * count).fill(NaN);
    const sources = this.sources.get(satellite);
    if (!sources) return positionsM;
    for (let index = 0; index < count; index++) sources.locate(startGpsS + index * stepS, positionsM, 3 * index);
    return positionsM;
  }

  private sourcesOf(satellite: string): Sources {
    let sources = this.sources.get(satellite);
    if (!sources) this.sources.set(satellite, (sources = new Sources(satellite)));
    return sources;
  }
}
