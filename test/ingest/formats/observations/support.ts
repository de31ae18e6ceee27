import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Warnings } from '../../../../src/base/problems.js';
import { ObservationDecoder } from '../../../../src/ingest/formats/observations/decode.js';
import { writeObservations } from '../../../../src/simulator/writers/observations.js';
import { labelled } from '../../../support/products.js';
import { scratch } from '../../../support/scratch.js';

export const textOf = (lines) => `${lines.flat(Infinity).join('\n')}\n`;

export function saved(content, name = 'file') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export const stamp = ({ day, ticks }) =>
  `${new Date(day * 864e5 + Math.floor(ticks / 1e7) * 1000).toISOString().slice(0, 19)}.${String(ticks % 1e7).padStart(7, '0')}`.replace(
    '.0000000',
    '',
  );

/** `values` maps `TIME SATELLITE SIGNAL COLUMN` and `TIME clock` to everything that is not missing. */
function flatten(segments) {
  const values: Record<string, number> = {};
  for (const { epochs, tracks } of segments) {
    const times = epochs.map(stamp);
    epochs.forEach(({ clockOffsetS, powerFailure }, index) => {
      if (!Number.isNaN(clockOffsetS)) values[`${times[index]} clock`] ??= clockOffsetS;
      if (powerFailure) values[`${times[index]} power`] = 1;
    });
    for (const track of tracks) {
      for (const column of ['code', 'phase', 'doppler', 'snr', 'lli', 'ssi']) {
        track[column].forEach((value, row) => {
          if (Number.isNaN(value) || (value === 255 && track[column] instanceof Uint8Array)) return;
          values[`${times[track.epoch[row]]} ${track.satellite} ${track.signal} ${column}`] ??= value;
        });
      }
    }
  }
  return values;
}

export function decode(input) {
  const warnings = new Warnings();
  const decoder = new ObservationDecoder(warnings);
  decoder.push(
    input instanceof Uint8Array ? input : Buffer.from(Array.isArray(input) ? textOf(input) : input, 'latin1'),
  );
  const { segments } = decoder.finish();
  const times = segments.flatMap(({ epochs }) => epochs.map(stamp));
  return { segments, times, values: flatten(segments), warnings: warnings.list() };
}

const groups = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));

export const types2 = (types, count = types.length) =>
  groups(types, 9).map((group, i) =>
    labelled(
      String(i ? '' : count).padStart(6) + group.map((type) => type.padStart(6)).join(''),
      '# / TYPES OF OBSERV',
    ),
  );

export const types3 = (system, types) =>
  groups(types, 13).map((group, i) =>
    labelled(`${i ? '      ' : system + String(types.length).padStart(5)} ${group.join(' ')}`, 'SYS / # / OBS TYPES'),
  );

export const header = (version, records, system = 'M') =>
  [
    labelled(version.padStart(9).padEnd(20) + 'OBSERVATION DATA'.padEnd(20) + system, 'RINEX VERSION / TYPE'),
    labelled('TEST', 'MARKER NAME'),
    records,
    labelled('', 'END OF HEADER'),
  ].flat(Infinity);

export const compact = (version) => [
  labelled(`${version.padEnd(20)}COMPACT RINEX FORMAT`, 'CRINEX VERS   / TYPE'),
  labelled('by hand', 'CRINEX PROG / DATE'),
];

export const fields = (...values) =>
  values.map((value) => (value === null ? '' : value.toFixed(3)).padStart(14).padEnd(16)).join('');

const clock = (second) => `${String(Math.floor(second / 60)).padStart(3)}${(second % 60).toFixed(7).padStart(11)}`;
/** Seconds count from 2020-01-01T00:00. */
export const epoch2 = (second, list, flag = 0) =>
  ` 20  1  1  0${clock(second)}  ${flag}${String(list.length / 3).padStart(3)}${list}`;
export const epoch3 = (second, count, flag = 0) =>
  `> 2020 01 01 00${clock(second)}  ${flag}${String(count).padStart(3)}`;

export const FORMATS = [2, 3, 4].flatMap((version) => [false, true].map((hatanaka) => ({ version, hatanaka })));
export const DAY = 18_262;

export const TYPES = {
  2: ['C1', 'L1', 'D1', 'S1', 'P2', 'L2', 'D2', 'S2', 'C5', 'L5', 'D5', 'S5'],
  3: ['1C', '2W', '5X'].flatMap((signal) => [...'CLDS'].map((kind) => kind + signal)),
};

export function written(epochs, format, { marker = 'TEST', typeCount = 12 } = {}) {
  const types = { G: TYPES[Math.min(format.version, 3)].slice(0, typeCount) };
  const site = { marker, receiver: 'NONE', positionM: [4e6, 3e5, 4.94e6] as const, types };
  return Buffer.concat([...writeObservations(site, epochs, format)]);
}

const flag = fc.constantFrom(NaN, 0, 1, 2, 5, 7, 9);
const thousandths = fc.oneof(
  fc.constantFrom(NaN, NaN, 0, 1, -1, 999, -999, 1e13 - 1, 1 - 1e12),
  fc.bigInt(1n - 10n ** 12n, 10n ** 13n - 1n).map(Number),
);
const array12 = (item) => fc.array(item, { minLength: 12, maxLength: 12 });
const record = fc.record({
  prn: fc.integer({ min: 1, max: 16 }),
  values: array12(thousandths.map((value) => value / 1000)),
  lli: array12(flag),
  ssi: array12(flag),
});

/** Epochs some 30 s apart, at any 100 ns, with any value that the format can hold. */
export const arbitraryEpochs = fc
  .array(
    fc.record({
      offset: fc.integer({ min: 0, max: 1e8 }),
      flag: fc.constantFrom(0, 0, 0, 1, 4),
      clockOffsetS: fc.option(
        fc.integer({ min: -999_999_999, max: 999_999_999 }).map((ns) => ns / 1e9),
        { nil: NaN },
      ),
      records: fc.uniqueArray(record, { minLength: 1, maxLength: 15, size: 'max', selector: ({ prn }) => prn }),
    }),
    { minLength: 2, maxLength: 6 },
  )
  .map((epochs) =>
    epochs.map(({ offset, flag, clockOffsetS, records }, index) => ({
      ...{ day: DAY, ticks: index * 3e8 + offset, flag: index === 0 ? 0 : flag, clockOffsetS, comments: ['spliced'] },
      records:
        index > 0 && flag === 4
          ? []
          : records.map((each) => ({ ...each, satellite: `G${String(each.prn).padStart(2, '0')}` })),
    })),
  );
