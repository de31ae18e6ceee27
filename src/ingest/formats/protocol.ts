/** Which protocol some bytes speak, by counting the messages that pass its check. */
import { measureGreis } from './greis/frame.js';
import { isObservationType } from './rtcm/decoder.js';
import { Bits, measureRtcm } from './rtcm/frame.js';
import { Framer } from './stream/framer.js';

export type Protocol = 'RTCM 3' | 'GREIS';

/** GREIS's checksum has 8 bits, so text can pass it by chance; RTCM's has 24. */
const MIN_GREIS_MESSAGES = 8;

export function findProtocol(head: Uint8Array): { protocol: Protocol; hasObservations: boolean } | undefined {
  const [rtcm, greis] = [measureRtcm, measureGreis].map((measure) => new Framer(measure).push(head, true));
  const ids = greis.map(({ bytes }) => bytes.toString('latin1', 0, 2));
  const types = rtcm.map(({ bytes }) => new Bits(bytes).type).filter((type) => type > 0);
  if (ids.length >= MIN_GREIS_MESSAGES && ids.includes('~~')) return { protocol: 'GREIS', hasObservations: true };
  // One frame counts only if it is all there is: an archive or a picture may hold one by chance.
  const isRtcm = types.length > 1 || (types.length === 1 && rtcm[0].bytes.length === head.length);
  return isRtcm ? { protocol: 'RTCM 3', hasObservations: types.some(isObservationType) } : undefined;
}
