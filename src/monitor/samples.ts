/** A stream thinned to what TEC needs: two carriers of each satellite every 30 s, cut into arcs on demand. */
import { median } from '../base/statistics/summaries.js';
import { JumpDetector } from '../gnss/jumps/detector.js';
import { longestGapS, type SatellitePhases } from '../gnss/jumps/phases.js';
import { receiverClock } from '../gnss/jumps/receiver-clock.js';
import { lostLock } from '../gnss/observations/track.js';
import { Mark, type Observed } from '../gnss/tec/arcs.js';
import { chooseSignals } from '../gnss/tec/signal-choice.js';
import { PhaseSigns, type Tracked } from './phase-signs.js';

const SAMPLE_S = 30;

/** A satellite at an epoch. Its angles are NaN without an orbit or a position. */
export interface Sighting extends Tracked {
  azimuthDeg: number;
  elevationDeg: number;
}

/** The higher frequency first. */
interface Pair {
  satellite: string;
  signals: string;
  /** Azimuth, elevation, then frequency, code and phase of each carrier. Packed, since a day of them is kept. */
  values: number[];
  flagged: boolean;
}

export interface Sample {
  gpsS: number;
  /** As the receiver stamped it. */
  taggedGpsS: number;
  pairs: Pair[];
}

export class Sampler {
  readonly signs = new PhaseSigns();
  /** Signals that have lost lock since the last sample. */
  private readonly lost = new Set<string>();
  private lastSlot = NaN;

  /** Returns a sample for the first epoch of every 30 s. `sightings` are those above the mask. */
  add(gpsS: number, taggedGpsS: number, sightings: Sighting[]): Sample | undefined {
    for (const { satellite, signals } of sightings) {
      for (const { signal, lli } of signals) if (lostLock(lli)) this.lost.add(satellite + signal);
    }
    const slot = Math.floor(gpsS / SAMPLE_S);
    if (slot === this.lastSlot) return undefined;
    this.lastSlot = slot;
    const pairs = this.signs.turn(sightings).flatMap((sighting) => this.pairOf(sighting) ?? []);
    this.lost.clear();
    return { gpsS, taggedGpsS, pairs };
  }

  private pairOf({ satellite, azimuthDeg, elevationDeg, signals }: Sighting): Pair | undefined {
    const counted = signals.map((each) => ({ ...each, codes: Number(each.code > 0), phases: Number(!!each.phase) }));
    const choices = satellite[0] === 'S' ? [] : chooseSignals(counted, 'dual');
    if (choices.length === 0) return undefined;
    const carriers = choices.flatMap(({ code, phase }) => [phase.frequencyHz, code.code, phase.phase]);
    return {
      satellite,
      signals: choices.map(({ code }) => `C${code.signal}`).join('-'),
      values: [azimuthDeg, elevationDeg, ...carriers],
      flagged: choices.some(({ phase }) => this.lost.has(satellite + phase.signal)),
    };
  }
}

/** Each satellite's commonest pair of signals: it falls back to another while its usual one is lost. */
function usualSignals(samples: Sample[]): Map<string, string> {
  const counts = new Map<string, Map<string, number>>();
  for (const { pairs } of samples) {
    for (const { satellite, signals } of pairs) {
      const own = counts.get(satellite) ?? counts.set(satellite, new Map()).get(satellite)!;
      own.set(signals, (own.get(signals) ?? 0) + 1);
    }
  }
  return new Map([...counts].map(([satellite, own]) => [satellite, [...own].sort((a, b) => b[1] - a[1])[0][0]]));
}

function markJumps(observed: Observed[], samples: Sample[], intervalS: number): void {
  const epoch = Int32Array.from(samples.keys());
  const phases = observed.map(({ carriers, marks }): SatellitePhases => ({
    signals: carriers.map(({ frequencyHz, codeM, phaseCycles }) => {
      const rows = epoch.filter((row) => !Number.isNaN(phaseCycles[row]));
      const pick = (values: Float64Array): Float64Array =>
        new Float64Array(rows.length).map((_, at) => values[rows[at]]);
      return { frequencyHz, epoch: rows, code: pick(codeM), phase: pick(phaseCycles) };
    }),
    flagBits: new Uint32Array(marks).map((mark) => (mark ? 0b11 : 0)),
  }));
  const timeS = Float64Array.from(samples, ({ gpsS }) => gpsS - samples[0].gpsS);
  const taggedS = Float64Array.from(samples, ({ taggedGpsS }) => taggedGpsS - samples[0].gpsS);
  const detector = new JumpDetector({ timeS, intervalS }, receiverClock(taggedS, phases));
  observed.forEach(({ marks }, at) => {
    detector.find(phases[at]).forEach((bits, row) => (marks[row] |= bits ? Mark.Slipped : 0));
  });
}

/** What the lake's reader would give for these samples, with unflagged slips found by the same detector. */
export function observedIn(samples: Sample[], hasCodeVariation: (satellite: string) => boolean): Observed[] {
  const gpsS = Float64Array.from(samples, (sample) => sample.gpsS);
  const intervalS = median(gpsS.subarray(1).map((time, at) => time - gpsS[at])) || SAMPLE_S;
  const missing = (): Float64Array => new Float64Array(gpsS.length).fill(NaN);
  const links = new Map<string, Observed>();
  for (const [satellite, signals] of usualSignals(samples)) {
    links.set(satellite, {
      ...{ satellite, signals, hasCodeVariation: hasCodeVariation(satellite), longestGapS: longestGapS(intervalS) },
      ...{ gpsS, azimuthDeg: missing(), elevationDeg: missing(), marks: new Uint8Array(gpsS.length) },
      carriers: [0, 1].map(() => ({ frequencyHz: NaN, codeM: missing(), phaseCycles: missing() })),
    });
  }
  samples.forEach(({ pairs }, row) => {
    for (const { satellite, signals, values, flagged } of pairs) {
      const link = links.get(satellite)!;
      if (flagged) link.marks[row] = Mark.Flagged;
      if (signals !== link.signals) continue;
      link.azimuthDeg[row] = values[0];
      link.elevationDeg[row] = values[1];
      link.carriers.forEach((carrier, at) => {
        carrier.frequencyHz = values[2 + 3 * at];
        carrier.codeM[row] = values[3 + 3 * at];
        carrier.phaseCycles[row] = values[4 + 3 * at];
      });
    }
  });
  const observed = [...links.values()];
  if (observed.length > 0) markJumps(observed, samples, intervalS);
  return observed;
}
