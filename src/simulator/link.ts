/** One satellite as one station sees it through a day. */
import { Random } from '../base/random.js';
import { RAD_PER_DEG } from '../gnss/geodesy.js';
import { Channel, type Path, type RecordBuffer } from './channel.js';
import type { Satellite } from './constellation.js';
import { signalsOf, typesOf } from './signals.js';
import type { Conditions, Site } from './site.js';
import { RANGE_M, RANGE_RATE_M_S, Ray, SIN_ELEVATION, type Sky } from './sky.js';
import { Irregularities, smoothTecTecu } from './tec.js';
import { TRUTH_MASK_DEG, type SatelliteTruth } from './truth.js';

const SIN_MASK = Math.sin(TRUTH_MASK_DEG * RAD_PER_DEG);
const MAX_OUTAGE_EPOCHS = 4;

export class Link {
  /** Overwritten at each epoch. */
  readonly record: RecordBuffer;
  private readonly path: Path = { sinElevation: NaN, rangeM: NaN, tecTecu: NaN, stormSlipRate: NaN, aboveMask: false };
  private readonly ray: Ray;
  private readonly channels: Channel[];
  private readonly irregularities: Irregularities;
  private readonly random: Random;
  private readonly legacy: boolean;
  private silentEpochs = 0;
  private wasTracked = true;
  private everTracked = false;
  private expected = 0;
  private observations = 0;

  constructor(
    seed: number,
    day: number,
    private readonly site: Site,
    private readonly satellite: Satellite,
    sky: Sky,
  ) {
    const { station } = site;
    const blanks = (): Float64Array => new Float64Array(typesOf(station, satellite.system).length).fill(NaN);
    this.record = { satellite: satellite.name, values: blanks(), lli: blanks(), ssi: blanks() };
    this.ray = new Ray(sky, satellite);
    this.random = new Random(`${seed}/${station.code}/${satellite.name}/${day}`);
    this.channels = signalsOf(seed, station, satellite).map((signal) => new Channel(signal, site, this.random));
    this.irregularities = new Irregularities(seed, station.code, satellite.name);
    this.legacy = satellite.generation === 'legacy';
  }

  /** Moves to the sky's instant; true if `record` then holds any observable. */
  observe(conditions: Conditions): boolean {
    const tracked = this.ray.update() && this.track(conditions);
    if (this.wasTracked && !tracked) for (const channel of this.channels) channel.loseLock();
    this.wasTracked = tracked;
    this.everTracked ||= tracked;
    return tracked;
  }

  /** Undefined if the satellite never appeared in the file. */
  truth(): SatelliteTruth | undefined {
    if (!this.everTracked) return undefined;
    const { satellite, channels, expected, observations } = this;
    const primaries = channels.filter(
      (channel) => channel === channels.find((other) => other.hadPhase && other.signal.band === channel.signal.band),
    );
    return {
      satellite: satellite.name,
      block: satellite.block,
      generation: satellite.generation,
      expected,
      outages: expected - observations,
      bands: primaries.map((channel) => channel.truth(observations)),
      biases: channels.map(({ signal }) => ({
        signal: signal.code,
        satelliteNs: signal.satelliteBiasS * 1e9,
        receiverNs: signal.receiverBiasS * 1e9,
      })),
    };
  }

  private track(conditions: Conditions): boolean {
    const { path, random, site } = this;
    const { sample } = this.ray;
    const sin = sample[SIN_ELEVATION];
    path.sinElevation = sin;
    path.aboveMask = sin >= SIN_MASK;
    if (path.aboveMask) this.expected++;
    if (this.silentEpochs === 0 && random.uniform() < site.rates.outage) {
      this.silentEpochs = 1 + random.integer(MAX_OUTAGE_EPOCHS);
    }
    if (this.silentEpochs > 0) {
      this.silentEpochs--;
      return false;
    }

    // The mapping is Black and Eisner's (1984). A clock that is ahead samples early, hence the range-rate term.
    const troposphereM = (site.zenithTroposphereM * 1.001) / Math.sqrt(0.002001 + sin * sin);
    path.rangeM = sample[RANGE_M] - sample[RANGE_RATE_M_S] * conditions.clockS + troposphereM;
    const { disturbance, gpsS } = conditions;
    path.tecTecu = this.irregularities.roughen(smoothTecTecu(sample, disturbance), disturbance.rotiTecuPerMin, gpsS);
    path.stormSlipRate = this.legacy ? conditions.legacyStormSlipRate : conditions.stormSlipRate;
    let any = false;
    for (const channel of this.channels) any = channel.observe(path, conditions, this.record) || any;
    if (any && path.aboveMask) this.observations++;
    return any;
  }
}
