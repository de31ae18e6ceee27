/** One signal of one satellite in a receiver: its SNR, its lock, and the code and phase it yields. */
import type { Random } from '../base/random.js';
import { SPEED_OF_LIGHT_M_S } from '../gnss/signals.js';
import type { Signal } from './signals.js';
import type { Conditions, Site } from './site.js';
import type { BandTruth } from './truth.js';

/** Below the first the phase is lost; below the second, code and SNR too. */
const PHASE_LOCK_DB_HZ = 18;
const CODE_LOCK_DB_HZ = 5;
/** Stated here again, so that the truth shares no constant with the estimator that it checks. */
const DELAY_M_HZ2_PER_TECU = 40.308e16;
const L1_SHARE_OF_STORM_SLIPS = 0.2;
/** A storm adds one unflagged slip for every ten missing or flagged phases. */
const UNFLAGGED_PER_STORM_SLIP = 0.1;

/** What the signals of one satellite share at an epoch. */
export interface Path {
  sinElevation: number;
  /** Everything that does not depend on frequency, but the receiver's clock. */
  rangeM: number;
  tecTecu: number;
  stormSlipRate: number;
  aboveMask: boolean;
}

export interface RecordBuffer {
  satellite: string;
  values: Float64Array;
  lli: Float64Array;
  ssi: Float64Array;
}

export class Channel {
  hadPhase = false;
  /** Of the epochs above the mask. */
  private phases = 0;
  private readonly slips: BandTruth['slips'] = [];
  private locked = true;
  private ambiguityCycles: number;
  private readonly wavelengthM: number;
  private readonly delayMPerTecu: number;
  private readonly biasM: number;
  private readonly stormShare: number;

  constructor(
    readonly signal: Signal,
    private readonly site: Site,
    private readonly random: Random,
  ) {
    this.ambiguityCycles = random.integer(20_000) - 10_000;
    this.wavelengthM = SPEED_OF_LIGHT_M_S / signal.frequencyHz;
    this.delayMPerTecu = DELAY_M_HZ2_PER_TECU / signal.frequencyHz ** 2;
    this.biasM = (signal.satelliteBiasS + signal.receiverBiasS) * SPEED_OF_LIGHT_M_S;
    this.stormShare = signal.band === 'L1' ? L1_SHARE_OF_STORM_SLIPS : 1;
  }

  /** The next phase will come flagged, with a new ambiguity. */
  loseLock(): void {
    this.locked = false;
  }

  /** Fills this signal's three fields of the record; false if they are all blank. */
  observe(path: Path, conditions: Conditions, { values, lli, ssi }: RecordBuffer): boolean {
    const { signal, site, random } = this;
    const { column } = signal;
    const low = 1 - path.sinElevation;
    const rough = low * low;
    // One reflection from the ground. It depends on elevation alone, so it repeats with the ground track.
    const reflectionRad = (4 * Math.PI * site.reflectorM * path.sinElevation) / this.wavelengthM;
    const inPhase = rough * Math.cos(reflectionRad);
    const fadeDb = conditions.burstDb[signal.burstBand];
    const powerDb = site.gainDb + (signal.flexPower ? conditions.flexPower[signal.flexPower] : 0) - fadeDb;
    const snrDbHz =
      signal.zenithSnrDbHz +
      powerDb -
      14 * low * Math.sqrt(low) +
      1.5 * inPhase +
      (0.2 + 0.6 * rough) * random.normal();

    values[column] = values[column + 1] = values[column + 2] = NaN;
    if (snrDbHz < PHASE_LOCK_DB_HZ) this.locked = false;
    if (snrDbHz < CODE_LOCK_DB_HZ) return false;

    const noise = (1 + 4 * rough) * (fadeDb === 0 ? 1 : 10 ** (fadeDb / 40));
    const delayM = this.delayMPerTecu * path.tecTecu;
    const codeErrorM = this.biasM + 0.6 * inPhase + 0.1 * noise * random.normal();
    values[column] = path.rangeM + SPEED_OF_LIGHT_M_S * conditions.clockS + delayM + codeErrorM;
    values[column + 2] = Math.round(snrDbHz * 4) / 4;
    if (snrDbHz < PHASE_LOCK_DB_HZ) return true;

    const fault = this.drawFault(path.stormSlipRate * this.stormShare);
    if (fault === 'missing') return true;
    if (fault) this.slip(fault === 'flagged', path.aboveMask, conditions.gpsS);
    const phaseErrorM = 0.004 * rough * Math.sin(reflectionRad) + 0.0006 * noise * random.normal();
    const phaseM = path.rangeM + SPEED_OF_LIGHT_M_S * conditions.phaseClockS - delayM + phaseErrorM;
    values[column + 1] = phaseM / this.wavelengthM + this.ambiguityCycles;
    lli[column + 1] = fault === 'flagged' ? 1 : 0;
    ssi[column + 1] = Math.min(9, Math.floor(values[column + 2] / 6));
    this.hadPhase = true;
    if (path.aboveMask) this.phases++;
    return true;
  }

  /** `observations` are the satellite's epochs above the mask with any observable. */
  truth(observations: number): BandTruth {
    const { slips, signal } = this;
    const flagged = slips.filter((slip) => slip.flagged).length;
    const counts = { observations, missing: observations - this.phases, flagged, unflagged: slips.length - flagged };
    return { band: signal.band, signal: signal.code, ...counts, slips };
  }

  private drawFault(stormRate: number): 'missing' | 'flagged' | 'unflagged' | undefined {
    const { rates } = this.site;
    let draw = this.random.uniform();
    if ((draw -= rates.missing + stormRate / 2) < 0) return 'missing';
    if ((draw -= rates.flagged + stormRate / 2) < 0 || !this.locked) return 'flagged';
    return draw < rates.unflagged + stormRate * UNFLAGGED_PER_STORM_SLIP ? 'unflagged' : undefined;
  }

  private slip(flagged: boolean, aboveMask: boolean, gpsS: number): void {
    const cycles = (1 + this.random.integer(flagged ? 100 : 10)) * (this.random.uniform() < 0.5 ? -1 : 1);
    this.ambiguityCycles += cycles;
    this.locked = true;
    if (aboveMask) this.slips.push({ gpsS, cycles, flagged });
  }
}
