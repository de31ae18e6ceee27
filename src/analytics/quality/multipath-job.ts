/** The stored table `multipath`: a station-day's code multipath at every epoch, whatever the elevation. */
import { multipathCombinationM, multipathResidualsM } from '../../gnss/multipath.js';
import { countPresent } from '../../gnss/observations/track.js';
import { Continuity } from '../../lake/derive/continuity.js';
import type { SatelliteDay, SignalDay } from '../../lake/derive/satellite-day.js';
import { elevationsDeg, loadStationView, type StationView } from '../../lake/derive/station-view.js';
import { Lake } from '../../lake/lake.js';
import { writeColumns, type Batch } from '../../lake/parquet.js';
import type { StoredTask } from '../engine/stored-task.js';

/** The band of the code and of its phase, then that of the second phase, under teqc's names. */
const COMBINATIONS = { MP12: ['L1', 'L2'], MP21: ['L2', 'L1'], MP15: ['L1', 'L5'], MP51: ['L5', 'L1'] } as const;
export type Combination = keyof typeof COMBINATIONS;

const SCHEMA = {
  nominal_time: 'TIMESTAMP',
  satellite: 'VARCHAR',
  signal: 'VARCHAR',
  combination: 'VARCHAR',
  elevation: 'DECIMAL(7,3)',
  multipath_m: 'DECIMAL(7,3)',
};

function byEpoch({ track }: SignalDay, observable: 'code' | 'phase', epochs: number): Float64Array {
  const values = new Float64Array(epochs).fill(NaN);
  track.epoch.forEach((epoch, row) => (values[epoch] = track[observable][row]));
  return values;
}

/** In RINEX 2 the code may be another signal than the phase, as with L1 and P1. */
function codeFor({ signals }: SatelliteDay, { frequencyHz, phases }: SignalDay): SignalDay | undefined {
  return signals.find((each) => each.frequencyHz === frequencyHz && 2 * countPresent(each.track.code) >= phases);
}

function* batchesOf(view: StationView, labels: Record<string, string[]>): Generator<Batch> {
  const { gpsS, satellites, data, state } = view;
  const epochs = gpsS.length;
  const continuity = new Continuity(data.epochs, satellites);
  const [flag_bits, jump_bits, tec_rate] = [0, 1, 2].map(() => new Float64Array(epochs));
  for (const [place, satellite] of satellites.entries()) {
    continuity.fill(place, { flag_bits, jump_bits, tec_rate });
    const elevations = elevationsDeg(view, satellite);
    for (const [combination, bands] of Object.values(COMBINATIONS).entries()) {
      const [a, b] = bands.map((band) => satellite.signals.find((each) => each.isPrimary && each.band === band));
      const code = a && codeFor(satellite, a);
      if (!a || !b || !code) continue;
      const combinationM = multipathCombinationM({
        codeM: byEpoch(code, 'code', epochs),
        phaseACycles: byEpoch(a, 'phase', epochs),
        phaseBCycles: byEpoch(b, 'phase', epochs),
        aHz: a.frequencyHz,
        bHz: b.frequencyHz,
      });
      const slipsAt = (epoch: number): boolean => ((flag_bits[epoch] | jump_bits[epoch]) & (a.mask | b.mask)) !== 0;
      const residualsM = multipathResidualsM(combinationM, { timeS: gpsS, intervalS: state.intervalS ?? 0 }, slipsAt);
      const kept = Float64Array.from(a.track.epoch).filter((epoch) => !Number.isNaN(residualsM[epoch]));
      const columns = {
        nominal_time: kept.map((epoch) => gpsS[epoch] * 1e6),
        satellite: place,
        signal: labels.signal.indexOf(a.track.signal),
        combination,
        // Rounded down as in `tracking`, so that both give the same samples under a mask.
        elevation: kept.map((epoch) => Math.floor(elevations[epoch] * 1000) / 1000),
        multipath_m: kept.map((epoch) => residualsM[epoch]),
      };
      yield { length: kept.length, columns };
    }
  }
}

export async function writeMultipath({ lake, state, paths }: StoredTask<null>): Promise<void> {
  const view = loadStationView(Lake.open(lake), state);
  const labels = {
    satellite: view.satellites.map(({ satellite }) => satellite),
    signal: [...new Set(view.data.tracks.map(({ signal }) => signal))],
    combination: Object.keys(COMBINATIONS),
  };
  await writeColumns(paths.multipath, { schema: SCHEMA, labels, batches: batchesOf(view, labels) });
}
