/** The jobs that fill stored results, run on the pool's threads. */
export { writeMultipath as multipath } from './quality/multipath-job.js';
export { writeDepths as depths } from './snr/depths.js';
export { writeFlexSpans as flexSpans } from './snr/flex-spans.js';
export { writeSlantTec as slantTec, writeTec as tec } from './tec/job.js';
