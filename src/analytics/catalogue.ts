/** Every analysis. Adding one here gives it a command, a route and an OpenAPI entry. */
import { correctDelay } from './corrections/delay.js';
import { correctFaraday } from './corrections/faraday.js';
import { correctHf } from './corrections/hf.js';
import { correctSpectrum } from './corrections/spectrum.js';
import type { Analysis } from './engine/analysis.js';
import { detect } from './events/detect.js';
import { events } from './events/events.js';
import { indices } from './events/indices.js';
import { forecast } from './forecast/forecast.js';
import { calendar } from './holdings/calendar.js';
import { constellation } from './holdings/constellation.js';
import { status } from './holdings/status.js';
import { tracks } from './holdings/tracks.js';
import { impact } from './impact/impact.js';
import { outages } from './slips/outages.js';
import { roti } from './slips/roti.js';
import { slips } from './slips/slips.js';
import { blocks } from './snr/blocks.js';
import { drops } from './snr/drops.js';
import { snr } from './snr/snr.js';
import { biases } from './tec/biases.js';
import { tec } from './tec/tec.js';

export const ANALYSES: Analysis[] = [
  status,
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
