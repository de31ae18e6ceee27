/** Which signals a station records from a satellite, how strong they are, and their code biases. */
import { Random } from '../base/random.js';
import { bandOf, frequencyHz } from '../gnss/signals.js';
import type { Satellite } from './constellation.js';
import type { BurstBand } from './events.js';
import type { SimulatedSystem, Station } from './scenario.js';

export interface Signal {
  code: string;
  band: string;
  burstBand: BurstBand;
  frequencyHz: number;
  /** Where its code, phase and SNR start in a record. */
  column: number;
  zenithSnrDbHz: number;
  flexPower?: 'caDb' | 'pyDb';
  satelliteBiasS: number;
  receiverBiasS: number;
}

/** Within a band, the primary signal comes first. */
const TRACKED = {
  combined: { G: ['1C', '2W', '2X', '5X'], R: ['1C', '2P'], E: ['1X', '5X'], C: ['2I', '5X', '6I'], S: ['1C'] },
  pilot: { G: ['1C', '2W', '2L', '5Q'], R: ['1C', '2P'], E: ['1C', '5Q'], C: ['2I', '5P', '6I'], S: ['1C'] },
};
const RINEX_2_TYPES = ['C1', 'L1', 'S1', 'P2', 'L2', 'S2', 'C5', 'L5', 'S5'];

const isL2c = (system: SimulatedSystem, code: string): boolean => system === 'G' && code[0] === '2' && code !== '2W';

function trackedCodes({ tracking = 'combined', rinexVersion }: Station, system: SimulatedSystem): string[] {
  const codes = TRACKED[tracking][system];
  return rinexVersion === 2 ? codes.filter((code) => system !== 'C' && !isL2c(system, code)) : codes;
}

/** The header's types for a system; none if the station does not record it. */
export function typesOf(station: Station, system: SimulatedSystem): string[] {
  const codes = trackedCodes(station, system);
  if (station.rinexVersion === 2 && codes.length > 0) return RINEX_2_TYPES;
  return codes.flatMap((code) => [`C${code}`, `L${code}`, `S${code}`]);
}

/** In dB-Hz; undefined if the block does not transmit the signal. */
function gpsZenithSnr({ block, generation }: Satellite, code: string): number | undefined {
  const py = generation === 'legacy' ? 39 : block === 'GPS-IIR-M' ? 40 : block === 'GPS-IIF' ? 42 : 43;
  if (code === '1C') return 50;
  if (code === '2W') return py;
  if (generation === 'legacy') return undefined;
  if (code[0] === '2') return py + 10;
  return block === 'GPS-IIR-M' ? undefined : 54;
}

function zenithSnr(satellite: Satellite, code: string): number | undefined {
  const { system, generation } = satellite;
  if (system === 'G') return gpsZenithSnr(satellite, code);
  if (system === 'R') return (code === '1C' ? 50 : 46) + (generation === 'GLONASS-K' ? 1 : 0);
  if (system === 'E') return (code[0] === '1' ? 50 : 52) - (generation === 'Galileo-IOV' ? 3 : 0);
  if (system === 'S') return 46;
  return generation === 'BeiDou-3' ? 50 : code[0] === '5' ? undefined : 47;
}

/** Biases that agree with the broadcast group delay, so that a position solution can remove them. */
function satelliteBiasS(seed: number, { name, system, groupDelayS }: Satellite, code: string): number {
  const ownS = new Random(`${seed}/${name}/${code[0]}/bias`).between(-2e-9, 2e-9);
  // BeiDou's clock refers to B3. The others' refer to an ionosphere-free pair, in which a bias ∝ f⁻² cancels.
  if (system === 'C') return code === '6I' ? 0 : groupDelayS + (code === '2I' ? 0 : ownS);
  const inPair = system !== 'G' || code === '1C' || code === '2W';
  return groupDelayS * (frequencyHz(system, '1C', 0) / frequencyHz(system, code, 0)) ** 2 + (inPair ? 0 : ownS);
}

export function signalsOf(seed: number, station: Station, satellite: Satellite): Signal[] {
  const { system, block, glonassChannel } = satellite;
  const hasFlexPower = block === 'GPS-IIR-M' || block === 'GPS-IIF';
  const types = typesOf(station, system);
  return trackedCodes(station, system).flatMap((code): Signal[] => {
    const snrDbHz = zenithSnr(satellite, code);
    const band = bandOf(system, code);
    if (snrDbHz === undefined || band === undefined) return [];
    const receiver = new Random(`${seed}/${station.code}/${system}${code}/bias`);
    const signal: Signal = {
      code,
      band,
      burstBand: band === 'L1' || band === 'L5' ? band : 'L2',
      frequencyHz: frequencyHz(system, code, glonassChannel),
      column: types.indexOf(`L${station.rinexVersion === 2 ? code[0] : code}`) - 1,
      zenithSnrDbHz: snrDbHz,
      flexPower: !hasFlexPower ? undefined : code === '1C' ? 'caDb' : code === '2W' ? 'pyDb' : undefined,
      satelliteBiasS: satelliteBiasS(seed, satellite, code),
      // A GLONASS receiver's delay also slopes across the frequency channels.
      receiverBiasS: receiver.between(-8e-9, 8e-9) + (glonassChannel ?? 0) * receiver.between(-2e-10, 2e-10),
    };
    return [signal];
  });
}
