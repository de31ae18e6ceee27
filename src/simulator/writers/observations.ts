import { systemOf } from '../../gnss/systems.js';
import { epochStart, headerLine } from './fields.js';
import { compactHeaderLines, HatanakaEncoder } from './hatanaka.js';
import { observationHeaderLines } from './header.js';
import { PlainEncoder } from './plain.js';
import { Sink } from './sink.js';
import type { WrittenEpoch, WrittenFormat, WrittenHeader } from './written.js';

export type { WrittenEpoch, WrittenFormat, WrittenHeader } from './written.js';

const CHUNK_BYTES = 1 << 18;

function checkRecords({ records }: WrittenEpoch, { types }: WrittenHeader): void {
  for (const { satellite, values } of records) {
    const expected = types[systemOf(satellite)]?.length;
    if (satellite.length !== 3 || values.length !== expected) {
      throw new RangeError(`${satellite} has ${values.length} values; the header declares ${expected ?? 'no'} types.`);
    }
  }
}

/** A RINEX observation file labelled as simulated, in chunks that the caller may keep. */
export function* writeObservations(
  header: WrittenHeader,
  epochs: Iterable<WrittenEpoch>,
  { version, hatanaka }: WrittenFormat,
): Iterable<Uint8Array> {
  const sink = new Sink();
  const encoder = hatanaka ? new HatanakaEncoder(sink, version) : new PlainEncoder(sink, version);
  const writeHeader = (first?: WrittenEpoch): void => {
    if (hatanaka) for (const line of compactHeaderLines(version)) sink.line(line);
    for (const line of observationHeaderLines(header, version, first)) sink.line(line);
  };

  let count = 0;
  for (const epoch of epochs) {
    if (count++ === 0) writeHeader(epoch);
    if (epoch.flag === 0 || epoch.flag === 1) {
      checkRecords(epoch, header);
      encoder.observations(epoch);
    } else if (epoch.flag >= 2 && epoch.flag <= 5 && epoch.records.length === 0) {
      const lines = (epoch.comments ?? []).map((comment) => headerLine(comment, 'COMMENT'));
      encoder.event([epochStart(epoch, lines.length, version), ...lines]);
    } else {
      throw new RangeError(`Expected epoch flag 0 or 1, or 2 to 5 without records; found ${epoch.flag}.`);
    }
    if (sink.length >= CHUNK_BYTES) yield sink.take();
  }
  if (count === 0) writeHeader();
  if (sink.length > 0) yield sink.take();
}
