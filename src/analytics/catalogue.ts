/** Every analysis. Adding one here gives it a command, a route and an OpenAPI entry. */
import { correctDelay } from './corrections/delay.js';
import { correctFaraday } from './corrections/faraday.js';
import { correctHf } from './corrections/hf.js';
import { correctSpectrum } from './corrections/spectrum.js';
import type { Analysis } from './engine/analysis.js';
import type { RowOf } from './engine/results/table.js';
import { detect } from './events/detect.js';
import { events } from './events/events.js';
import { indices } from './events/indices.js';
import { forecast } from './forecast/forecast.js';
import { calendar } from './holdings/calendar.js';
import { constellation } from './holdings/constellation.js';
import { status } from './holdings/status.js';
import { tracks } from './holdings/tracks.js';
import { impact } from './impact/impact.js';
import { quality } from './quality/quality.js';
import { outages } from './slips/outages.js';
import { roti } from './slips/roti.js';
import { slips } from './slips/slips.js';
import { blocks } from './snr/blocks.js';
import { drops } from './snr/drops.js';
import { snr } from './snr/snr.js';
import { biases } from './tec/biases.js';
import { tec } from './tec/tec.js';

const DECLARED = [
  status,
  quality,
  slips,
  outages,
  snr,
  drops,
  blocks,
  roti,
  tec,
  biases,
  detect,
  impact,
  forecast,
  events,
  indices,
  tracks,
  constellation,
  calendar,
  correctDelay,
  correctFaraday,
  correctSpectrum,
  correctHf,
];

export const ANALYSES: Analysis[] = DECLARED;

export type AnalysisName = (typeof DECLARED)[number]['name'];
type Declared = { [Each in (typeof DECLARED)[number] as Each['name']]: Each };

/** Every column that an analysis declares. Those that the flags do not call for are absent from its answer. */
export type RowFrom<Name extends AnalysisName> = { [Each in Name]: RowOf<Declared[Each]['columns']> }[Name];

/** `flagName` for types. */
type FlagName<Parameter> = Parameter extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `-${Lowercase<First>}`}${FlagName<Rest>}`
  : '';

export type FlagOf<Name extends AnalysisName> = FlagName<keyof Declared[Name]['parameters']['shape']>;
