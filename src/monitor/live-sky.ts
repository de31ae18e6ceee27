/** Where the satellites are, seen from one station: by the stream's ephemerides, or else by the lake's orbits. */
import { groupBy } from '../base/collections.js';
import { distanceM, Horizon, toGeodetic, type EcefM, type Geodetic } from '../gnss/geodesy.js';
import type { Site } from '../gnss/observations/site.js';
import type { Ephemeris } from '../gnss/orbits/ephemeris.js';
import { Orbits } from '../gnss/orbits/orbits.js';
import { solveEpochs, solvePosition, SUSPECT_OFFSET_M } from '../gnss/position.js';
import { builtInSatellites } from '../gnss/satellites.js';
import { frequencyHz } from '../gnss/signals.js';
import { systemOf } from '../gnss/systems.js';
import { dayOf, SECONDS_PER_DAY } from '../gnss/time.js';
import type { Measurement } from '../ingest/formats/stream/events.js';
import type { Sighting } from './samples.js';

/** A signal left its satellite about this long before the epoch. */
const TRAVEL_S = 0.075;
const KEPT_S = SECONDS_PER_DAY / 2;

/** One solution may be wrong. */
const STRAY_FIXES = 2;

function rangesOf(measurements: Measurement[]): { satellite: string; pseudorangeM: number }[] {
  const ranged = measurements.filter(({ satellite, code }) => code > 0 && satellite[0] !== 'S');
  return [...groupBy(ranged, ({ satellite }) => satellite)].map(([satellite, [{ code }]]) => {
    return { satellite, pseudorangeM: code };
  });
}

export class LiveSky {
  stored = new Orbits([], []);
  vehicles = builtInSatellites();
  place?: Geodetic;
  private horizon?: Horizon;
  private ephemerides: Ephemeris[] = [];
  private streamed?: Orbits;
  private strayFixes = 0;

  /** With `isPinned` the position is the user's, and holds whatever the ranges say. */
  constructor(private readonly isPinned = false) {}

  /** The ranges put the receiver far from its position, so angles from there would be wrong. */
  get isAstray(): boolean {
    return this.strayFixes >= STRAY_FIXES;
  }

  get positionM(): EcefM | undefined {
    return this.horizon?.originM;
  }

  setPosition(positionM: EcefM): void {
    [this.horizon, this.place] = [new Horizon(positionM), toGeodetic(positionM)];
  }

  addEphemeris(ephemeris: Ephemeris): void {
    const { satellite, toeGpsS } = ephemeris;
    this.ephemerides = this.ephemerides.filter((old) => old.satellite !== satellite || old.toeGpsS > toeGpsS - KEPT_S);
    this.ephemerides.push(ephemeris);
    this.streamed = undefined;
  }

  /** For a stream that does not say where it is. Good to tens of metres, which moves no angle. */
  findPosition(gpsS: number, measurements: Measurement[]): void {
    const ranges = rangesOf(measurements);
    const solved =
      solvePosition([{ gpsS, ranges }], this.stored) ?? solvePosition([{ gpsS, ranges }], this.fromStream());
    if (solved) this.setPosition(solved.positionM);
  }

  checkPosition(gpsS: number, measurements: Measurement[]): void {
    const { positionM } = this;
    if (!positionM || this.isPinned) return;
    const epochs = [{ gpsS, ranges: rangesOf(measurements) }];
    const fixM = solveEpochs(epochs, this.fromStream()).at(0) ?? solveEpochs(epochs, this.stored).at(0);
    if (fixM) this.strayFixes = distanceM(fixM, positionM) > SUSPECT_OFFSET_M ? this.strayFixes + 1 : 0;
  }

  sight(gpsS: number, measurements: Measurement[], site: Site): Sighting[] {
    const horizon = this.isAstray ? undefined : this.horizon;
    return [...groupBy(measurements, ({ satellite }) => satellite)].map(([satellite, own]) => {
      const sentGpsS = gpsS - TRAVEL_S;
      const positionM = this.fromStream().positionM(satellite, sentGpsS) ?? this.stored.positionM(satellite, sentGpsS);
      const { azimuthDeg = NaN, elevationDeg = NaN } = (positionM && horizon?.aim(...positionM)) ?? {};
      const system = systemOf(satellite);
      const channel = system === 'R' ? this.channelOf(satellite, gpsS, site) : undefined;
      const signals = own.map((each) => ({ ...each, frequencyHz: frequencyHz(system, each.signal, channel) }));
      return { satellite, azimuthDeg, elevationDeg, signals };
    });
  }

  private channelOf(satellite: string, gpsS: number, site: Site): number | undefined {
    return (
      site.glonassChannels[satellite] ??
      this.stored.glonassChannel(satellite, gpsS) ??
      this.vehicles.vehicle(satellite, dayOf(gpsS))?.glonassChannel
    );
  }

  private fromStream(): Orbits {
    return (this.streamed ??= new Orbits(this.ephemerides, []));
  }
}
