import { clockField, epochStart, flagCode, groupsOf, toThousandths } from './fields.js';
import type { Sink } from './sink.js';
import type { EpochEncoder, RinexVersion, WrittenEpoch, WrittenRecord } from './written.js';

const FIELD_WIDTH = 16;

/** Uncompressed epochs. RINEX 2 wraps after 12 satellites and after 5 values. */
export class PlainEncoder implements EpochEncoder {
  constructor(
    private readonly sink: Sink,
    private readonly version: RinexVersion,
  ) {}

  event(lines: string[]): void {
    for (const line of lines) this.sink.line(line);
  }

  observations(epoch: WrittenEpoch): void {
    const start = epochStart(epoch, epoch.records.length, this.version);
    const clock = clockField(epoch, this.version) ?? '';
    if (this.version === 2) {
      const names = epoch.records.map((record) => record.satellite);
      const [first = [], ...more] = groupsOf(names, 12);
      this.sink.line((start + first.join('')).padEnd(68) + clock);
      for (const group of more) this.sink.line(' '.repeat(32) + group.join(''));
    } else {
      this.sink.line(start.padEnd(41) + clock);
    }
    for (const record of epoch.records) this.record(record);
  }

  private record({ satellite, values, lli, ssi }: WrittenRecord): void {
    const { sink, version } = this;
    if (version !== 2) sink.text(satellite);
    sink.reserve((FIELD_WIDTH + 1) * values.length + 1);
    for (let i = 0; i < values.length; i++) {
      if (version === 2 && i > 0 && i % 5 === 0) sink.endLine();
      if (Number.isNaN(values[i])) {
        sink.blanks(FIELD_WIDTH);
        continue;
      }
      sink.thousandths(toThousandths(values[i]));
      sink.byte(flagCode(lli[i]));
      sink.byte(flagCode(ssi[i]));
    }
    sink.endLine();
  }
}
