/** What one measure shows for one row: a change across the network, at some stations, on one satellite, or none. */
import { MIN_STATIONS } from '../../base/statistics/bootstrap.js';
import { fisherP, rankP } from '../../base/statistics/significance.js';
import { mean, sum } from '../../base/statistics/summaries.js';
import {
  againstCalmest,
  hasQuietTime,
  localP,
  networkP,
  networkSample,
  sampleAt,
  sampleOfFall,
  standsOut,
  testTogether,
  type StationSample,
} from './calibration.js';
import type { Group } from './groups.js';
import { isCounted, type MeasureName } from './measures.js';
import { compareRates, type Tally } from './rates.js';
import type { Scores, StationSeries } from './scores.js';

export const SIGNIFICANCE = 0.05;
/** Of a test's share of that, what goes to a fall. */
const FALL_SHARE = 0.1;

/** Other stations must show this much before one station's trouble counts as more than its own. */
const PEER_SIGNIFICANCE = 0.01;

/** The strongest tiles, at the stations that the finding is about. */
interface Peak {
  tiles: [first: number, last: number];
  /** In the measure's unit. */
  level: number;
  quietLevel: number;
  ratio: number;
  low: number;
  high: number;
}

export interface Finding {
  measure: MeasureName;
  kind: 'rise' | 'local rise' | 'fall' | 'local fall' | 'none';
  /** Allowing for every test and tile of the event; NaN if there is no quiet time to test against. */
  p: number;
  tested: string[];
  affected: string[];
  /** What else explains it. */
  confinedTo?: { cause: 'receiver' | 'satellite' | 'station'; name: string };
  peak?: Peak;
  /** The strongest tile, and its place among the quiet ones from 1. */
  tile?: number;
  rank?: number;
  quietTiles?: number;
  /** The peak is then against the window's own calmest tiles. */
  hasNoQuietTime?: boolean;
  /** Most of its stations have only disturbed time to compare with. */
  isAgainstDisturbed?: boolean;
  /** Most of its stations recorded nothing for part of the window. */
  isIncomplete?: boolean;
  /** It comes from `findUnder`. */
  isUnderIrregularities?: boolean;
}

export interface Question {
  scores: Scores;
  group: Group;
  stations: ReadonlySet<string>;
  /** This test's share of the 5%. */
  share: number;
}

export const seriesOf = ({ scores, group, stations }: Question): StationSeries[] =>
  scores.of(group).filter(({ station }) => stations.has(station));

const namesOf = (samples: StationSample[]): string[] => samples.map(({ series }) => series.station);

const samplesAt = (scores: Scores, series: StationSeries[], tile: number): StationSample[] =>
  series.flatMap((each) => sampleAt(each, tile, scores.tiles));

function tallyOf({ cells }: StationSeries, tiles: number[]): Tally {
  const own = tiles.flatMap((tile) => cells.get(tile) ?? []);
  const total = (name: keyof Tally): number => sum(own.map((cell) => cell[name]));
  return { count: total('count'), total: total('total'), variance: total('variance') };
}

/** The tiles beside the strongest that keep over half of its excess. */
function peakOf(scores: Scores, samples: StationSample[], tile: number, isWholeWindow: boolean): Peak {
  const { tiles, measure, name } = scores;
  const excessAt = (each: number): number =>
    mean(
      samples.flatMap((s) => (s.series.cells.has(each) ? s.series.cells.get(each)!.value - mean(s.references) : [])),
    );
  const belongs = (each: number): boolean => isWholeWindow || excessAt(each) > Math.abs(excessAt(tile)) / 2;
  let [first, last] = [tile, tile];
  while (first > 0 && belongs(first - 1)) first--;
  while (last < tiles.count - 1 && belongs(last + 1)) last++;
  const during = tiles.inWindow.slice(first, last + 1);
  if (isCounted(name)) {
    const pairs = samples.map(({ series, tiles: quiet }) => ({
      station: series.station,
      event: tallyOf(series, during),
      control: tallyOf(
        series,
        quiet.filter((each) => !during.includes(each)),
      ),
    }));
    const { percent, controlPercent, ratio, low, high } = compareRates(
      pairs.filter(({ control }) => control.total > 0),
    );
    return { tiles: [first, last], level: percent, quietLevel: controlPercent, ratio, low, high };
  }
  const quiet = mean(samples.map(({ references }) => mean(references)));
  const [excess, reach] = [mean(during.map(excessAt)), testTogether(samples, measure)?.reach ?? NaN];
  const [ratio, low, high] = [0, -reach, reach].map((off) => (name === 'roti' ? Math.exp(excess + off) : NaN));
  const [level, quietLevel] = [quiet + excess, quiet].map((value) => measure.unscale(value));
  return { tiles: [first, last], level, quietLevel, ratio, low, high };
}

function describe(scores: Scores, samples: StationSample[], tile: number, isWholeWindow = false): Partial<Finding> {
  const together = networkSample(samples);
  const quietTiles = together.references.length;
  const rank = Math.round(rankP(together) * (1 + quietTiles));
  const isAgainstDisturbed = 2 * samples.filter(({ series }) => series.isDisturbed).length >= samples.length;
  return { tile, rank, quietTiles, isAgainstDisturbed, peak: peakOf(scores, samples, tile, isWholeWindow) };
}

/** Bonferroni's allowance for the tiles that are scanned. */
function strongestTile({ scores, share }: Question, series: StationSeries[]): { tile: number; p: number } | undefined {
  const tried = scores.tiles.inWindow
    .map((tile) => ({ tile, samples: samplesAt(scores, series, tile) }))
    .filter(({ samples }) => samples.length > 0);
  const allowance = tried.length / (share * (1 - FALL_SHARE));
  return tried
    .map(({ tile, samples }) => ({
      tile,
      p: Math.min(1, allowance * networkP(samples, scores.measure, 1 / allowance)),
      excess: mean(samples.map(({ value, references }) => value - mean(references))),
    }))
    .sort((a, b) => a.p - b.p || b.excess - a.excess)
    .at(0);
}

/** A change across the network must also hold without the satellite that adds most to it. */
async function acrossNetwork(
  question: Question,
  found: Finding,
  sign: 1 | -1,
  sample: (series: StationSeries) => StationSample[],
  rawP: number,
): Promise<Finding | undefined> {
  const { scores, group } = question;
  const tiles: [number, number] = sign > 0 ? [found.tile!, found.tile!] : [0, scores.tiles.count - 1];
  const { satellite, series } = await scores.withoutLeadingSatellite(group, found.tested, tiles, sign);
  const others = series.flatMap(sample);
  const othersP = networkP(others, scores.measure);
  const p = Math.max(found.p, (othersP * found.p) / rawP);
  if (p <= SIGNIFICANCE) return { ...found, p };
  const isAlone = sign > 0 && others.length >= MIN_STATIONS && othersP > SIGNIFICANCE;
  return isAlone ? { ...found, confinedTo: { cause: 'satellite', name: satellite } } : undefined;
}

async function findFall(question: Question, series: StationSeries[]): Promise<Finding | undefined> {
  const { scores, share } = question;
  const sample = (each: StationSeries): StationSample[] => sampleOfFall(each, scores.tiles);
  const samples = series.flatMap(sample);
  const rawP = networkP(samples, scores.measure, share);
  const p = rawP / (share * FALL_SHARE);
  if (p > SIGNIFICANCE) return undefined;
  const upright = samples.map((each) => ({ ...each, value: -each.value, references: each.references.map((v) => -v) }));
  const affected = namesOf(samples.filter((each) => standsOut(each, scores.measure)));
  const found = { measure: scores.name, p, tested: namesOf(samples), affected, ...describe(scores, upright, 0, true) };
  return acrossNetwork(question, { ...found, kind: 'fall' }, -1, sample, rawP);
}

/** Each station against itself, without the worst satellite of each tile, so that one pass is no finding. */
function findLocally({ scores, share }: Question, series: StationSeries[], among: number[]): Finding | undefined {
  const { tiles, measure, name } = scores;
  const tried = series.flatMap((each) =>
    among.flatMap((tile) =>
      sampleAt(each, tile, tiles, 'trimmed').map((sample) => ({ tile, series: each, p: localP(sample, measure) })),
    ),
  );
  if (tried.length === 0) return undefined;
  const allowance = tried.length / share;
  const [best] = tried.sort((a, b) => a.p - b.p);
  const clear = tried.filter(({ p }) => allowance * p <= SIGNIFICANCE);
  const samples = samplesAt(scores, series, best.tile);
  const found = {
    measure: name,
    p: Math.min(1, allowance * best.p),
    tested: [...new Set(tried.map((t) => t.series.station))],
  };
  const own = samples.filter((sample) => sample.series === best.series);
  if (clear.length === 0) {
    const affected = best.p <= SIGNIFICANCE ? [best.series.station] : [];
    return { ...found, ...describe(scores, own, best.tile), kind: 'none', affected };
  }

  const peers = samples.filter((sample) => sample.series !== best.series);
  const joining = tried.filter(({ tile, p }) => tile === best.tile && p * peers.length <= PEER_SIGNIFICANCE);
  const risen = [best, ...joining, ...clear.filter(({ tile }) => tile === best.tile)].map((each) => each.series);
  const affected = [...new Set(risen.map(({ station }) => station))];
  // Another station's rise in other hours is no part of this peak, but shows that the trouble is not one station's.
  const hasCompany = clear.some((each) => each.series !== best.series && allowance * each.p <= PEER_SIGNIFICANCE);
  const isAlone =
    affected.length === 1 && !hasCompany && peers.length >= MIN_STATIONS && fisherP(peers) > PEER_SIGNIFICANCE;
  return {
    ...found,
    ...describe(
      scores,
      samples.filter((sample) => risen.includes(sample.series)),
      best.tile,
    ),
    kind: 'local rise',
    affected,
    confinedTo: isAlone ? { cause: 'station', name: best.series.station } : undefined,
  };
}

export async function find(question: Question): Promise<Finding> {
  const { scores } = question;
  const series = seriesOf(question);
  const strongest = strongestTile(question, series);
  if (!strongest) return { measure: scores.name, kind: 'none', p: NaN, tested: [], affected: [] };
  const { tile, p } = strongest;
  const samples = samplesAt(scores, series, tile);
  const affected = namesOf(samples.filter((sample) => standsOut(sample, scores.measure)));
  const plain = { measure: scores.name, p, tested: namesOf(samples), affected, ...describe(scores, samples, tile) };
  if (p <= SIGNIFICANCE) {
    const sample = (each: StationSeries): StationSample[] => sampleAt(each, tile, scores.tiles);
    const rise = await acrossNetwork(
      question,
      { ...plain, kind: 'rise' },
      1,
      sample,
      networkP(samples, scores.measure),
    );
    if (rise) return rise;
  }
  const local = findLocally(question, series, scores.tiles.inWindow);
  if (local?.kind === 'local rise') return local;
  if (!samples.some((sample) => hasQuietTime(sample.series))) {
    const { peak } = describe(scores, samples.map(againstCalmest), tile);
    return {
      ...plain,
      kind: 'none',
      p: NaN,
      affected: [],
      peak: { ...peak!, low: NaN, high: NaN },
      hasNoQuietTime: true,
    };
  }
  const mayFall = scores.name === 'slips' || scores.name === 'outages';
  const fall = mayFall ? await findFall(question, series) : undefined;
  // A rise that was significant only with its leading satellite has no chance of its own to give.
  const noneP = samples.length < MIN_STATIONS ? (local?.p ?? NaN) : p <= SIGNIFICANCE ? 1 : p;
  return fall ?? { ...plain, kind: 'none', p: noneP };
}

/** A second look, once ROTI has shown where and when the irregularities were: only those stations and hours are tested. */
export function findUnder(question: Question, { affected, peak }: Finding): Finding | undefined {
  const [series, [first, last]] = [seriesOf(question), peak!.tiles];
  const under = series.filter(({ station }) => affected.includes(station));
  const found = findLocally(question, under, question.scores.tiles.inWindow.slice(first, last + 1));
  const tested = series.map(({ station }) => station);
  return found?.affected.length ? { ...found, tested, confinedTo: undefined, isUnderIrregularities: true } : undefined;
}
