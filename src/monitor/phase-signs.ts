/** Which signals of a stream have phase that runs against the code, from each sample and the one before it. */
import { groupBy } from '../base/collections.js';
import { carrierHz, mostlyNear, phaseName, SIGN_TOLERANCE } from '../gnss/observations/carrier.js';
import type { Measurement } from '../ingest/formats/stream/events.js';

const MIN_SATELLITES = 3;

export interface Tracked {
  satellite: string;
  signals: (Measurement & { frequencyHz: number })[];
}

export class PhaseSigns {
  /** Such as `G L1C`. */
  readonly reversed = new Set<string>();
  private last = new Map<string, { codeM: number; phase: number }>();

  /** Returns the sightings with every phase the right way round. */
  turn<T extends Tracked>(sightings: T[]): T[] {
    this.learn(sightings);
    if (this.reversed.size === 0) return sightings;
    return sightings.map((sighting) => ({
      ...sighting,
      signals: sighting.signals.map((each) =>
        this.reversed.has(phaseName(sighting.satellite, each.signal)) ? { ...each, phase: -each.phase } : each,
      ),
    }));
  }

  private learn(sightings: Tracked[]): void {
    const { last } = this;
    this.last = new Map();
    const votes = sightings.flatMap(({ satellite, signals }) => {
      const codeM = signals.find(({ code }) => code > 0)?.code ?? NaN;
      return signals.flatMap(({ signal, phase, frequencyHz }) => {
        const before = last.get(satellite + signal);
        this.last.set(satellite + signal, { codeM, phase });
        const ratio = before ? carrierHz(phase - before.phase, codeM - before.codeM) / frequencyHz : NaN;
        return Number.isNaN(ratio) ? [] : { name: phaseName(satellite, signal), ratio };
      });
    });
    for (const [name, own] of groupBy(votes, (vote) => vote.name)) {
      const ratios = own.map(({ ratio }) => ratio);
      if (ratios.length < MIN_SATELLITES) continue;
      if (mostlyNear(ratios, -1, SIGN_TOLERANCE)) this.reversed.add(name);
      else if (mostlyNear(ratios, 1, SIGN_TOLERANCE)) this.reversed.delete(name);
    }
  }
}
