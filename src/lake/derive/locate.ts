/** Where a station is: as the user says, as the header says, or as its pseudoranges say. */
import { distanceM, toGeodetic, type EcefM } from '../../gnss/geodesy.js';
import { codeAt } from '../../gnss/observations/track.js';
import { fixedPosition, reachM, solveEpochs, SUSPECT_OFFSET_M } from '../../gnss/position.js';
import { SECONDS_PER_DAY, TICKS_PER_SECOND } from '../../gnss/time.js';
import type { Position } from '../state.js';
import type { StationDay } from '../station-day.js';
import type { SatelliteDay } from './satellite-day.js';
import type { Sky } from './sky.js';

const SOLVING_EPOCHS = 48;
const CHECKING_EPOCHS = 12;
const MIN_ORBIT_HEIGHT_M = 100_000;
/** The marker types of RINEX 3 that go far. */
const VEHICLE = /^(AIRBORNE|SPACEBORNE|BALLISTIC|(GROUND|WATER)[_ ]CRAFT)/;

/** Ionosphere-free where two carriers have a code, else the first code there is. */
function pseudorangeM({ signals }: SatelliteDay, epoch: number): number {
  const codes = signals
    .map(({ track, frequencyHz }) => ({ rangeM: codeAt(track, epoch), squared: frequencyHz ** 2 }))
    .filter(({ rangeM }) => rangeM > 0);
  const [first] = codes;
  const second = codes.find(({ squared }) => squared < 0.8 * first.squared);
  if (!second) return first?.rangeM ?? NaN;
  return (first.squared * first.rangeM - second.squared * second.rangeM) / (first.squared - second.squared);
}

function solve({ day, epochs }: StationDay, satellites: SatelliteDay[], sky: Sky, count: number): EcefM[] {
  const chosen = new Set(Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * epochs.length) / count)));
  const samples = [...chosen].map((epoch) => ({
    gpsS: day * SECONDS_PER_DAY + epochs[epoch].ticks / TICKS_PER_SECOND,
    ranges: satellites
      .filter(({ satellite }) => satellite[0] !== 'S')
      .map((each) => ({ satellite: each.satellite, pseudorangeM: pseudorangeM(each, epoch) }))
      .filter((range) => range.pseudorangeM > 0),
  }));
  return solveEpochs(samples, sky.orbits);
}

/** What shows that the receiver moves, if anything. The header is heard only where the ranges say nothing. */
function signOfMotion({ sources }: StationDay, fixesM: EcefM[]): string | undefined {
  const reachedM = reachM(fixesM);
  if (reachedM > SUSPECT_OFFSET_M)
    return `its pseudoranges put it up to ${Math.round(reachedM / 1000)} km from the middle of its track`;
  const isInOrbit = fixesM.length > 1 && fixesM.every((fixM) => toGeodetic(fixM).heightM > MIN_ORBIT_HEIGHT_M);
  if (isInOrbit) return 'its pseudoranges put it in orbit';
  const type = sources.map(({ site }) => site.markerType ?? '').find((each) => VEHICLE.test(each));
  return type && Number.isNaN(reachedM) ? `its MARKER TYPE is ${type}` : undefined;
}

export function locate(
  data: StationDay,
  satellites: SatelliteDay[],
  sky: Sky,
  givenM: EcefM | undefined,
): { position?: Position; moves?: true; warnings: string[] } {
  const statedM = givenM ?? data.sources.find(({ site }) => site.positionM)?.site.positionM;
  const fixesM = solve(data, satellites, sky, statedM ? CHECKING_EPOCHS : SOLVING_EPOCHS);
  const motion = signOfMotion(data, fixesM);
  if (motion) {
    const outcome = givenM ? 'angles are from the given position all the same' : 'it gets no position, angles or TEC';
    return {
      position: givenM && { ecefM: givenM, source: 'given' },
      moves: true,
      warnings: [`the receiver moves: ${motion}; ${outcome}`],
    };
  }
  const solvedM = fixedPosition(fixesM)?.positionM;
  if (!statedM) {
    if (solvedM) {
      const position: Position = { ecefM: solvedM, source: 'solved' };
      return { position, warnings: ['the header has no position; one was solved from pseudoranges'] };
    }
    return { warnings: ['the header has no position and none could be solved; ingest orbits, or pass --position'] };
  }
  const source = givenM ? 'given' : 'header';
  const offsetM = solvedM ? distanceM(statedM, solvedM) : 0;
  const doubt = `the ${source} position is ${Math.round(offsetM / 1000)} km from where the pseudoranges put the station`;
  const warnings = offsetM > SUSPECT_OFFSET_M ? [`${doubt}; if it is wrong, pass --position STATION=…`] : [];
  return { position: { ecefM: statedM, source }, warnings };
}
