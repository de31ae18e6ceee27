/** Where the satellites are, seen from one station: by the stream's ephemerides, or else by the lake's orbits. */
import { groupBy } from '../base/collections.js';
import { Horizon, toGeodetic, type EcefM, type Geodetic } from '../gnss/geodesy.js';
import type { Site } from '../gnss/observations/site.js';
import type { Ephemeris } from '../gnss/orbits/ephemeris.js';
import { Orbits } from '../gnss/orbits/orbits.js';
import { solvePosition } from '../gnss/position.js';
import { builtInSatellites } from '../gnss/satellites.js';
import { frequencyHz } from '../gnss/signals.js';
import { systemOf } from '../gnss/systems.js';
import { dayOf, SECONDS_PER_DAY } from '../gnss/time.js';
import type { Measurement } from '../ingest/formats/stream/events.js';
import type { Sighting } from './samples.js';

/** A signal left its satellite about this long before the epoch. */
const TRAVEL_S = 0.075;
const KEPT_S = SECONDS_PER_DAY / 2;

export class LiveSky {
  stored = new Orbits([], []);
  vehicles = builtInSatellites();
  place?: Geodetic;
  private horizon?: Horizon;
  private ephemerides: Ephemeris[] = [];
  private streamed?: Orbits;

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
    const ranged = measurements.filter(({ satellite, code }) => code > 0 && satellite[0] !== 'S');
    const ranges = [...groupBy(ranged, ({ satellite }) => satellite)].map(([satellite, [{ code }]]) => {
      return { satellite, pseudorangeM: code };
    });
    const solved =
      solvePosition([{ gpsS, ranges }], this.stored) ?? solvePosition([{ gpsS, ranges }], this.fromStream());
    if (solved) this.setPosition(solved.positionM);
  }

  sight(gpsS: number, measurements: Measurement[], site: Site): Sighting[] {
    return [...groupBy(measurements, ({ satellite }) => satellite)].map(([satellite, own]) => {
      const sentGpsS = gpsS - TRAVEL_S;
      const positionM = this.fromStream().positionM(satellite, sentGpsS) ?? this.stored.positionM(satellite, sentGpsS);
      const { azimuthDeg = NaN, elevationDeg = NaN } = (positionM && this.horizon?.aim(...positionM)) ?? {};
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
