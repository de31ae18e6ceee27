/** Every analysis. Adding one here gives it a command, a route and an OpenAPI entry. */
import type { Analysis } from './analysis.js';
import { outages } from './slips/outages.js';
import { slips } from './slips/slips.js';
import { status } from './status.js';

export const ANALYSES: Analysis[] = [status, slips, outages];
