import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ingest, sql } from '../../src/index.js';
import { labelled } from '../support/products.js';
import { scratch } from '../support/scratch.js';
import { arbitraryEpochs, decode, FORMATS, stamp, TYPES, written } from './formats/observations/support.js';

const COLUMNS = { C: 'code', L: 'phase', D: 'doppler', S: 'snr' };

function truth(epochs, scale = 1) {
  const all = {};
  for (const epoch of epochs.filter(({ flag }) => flag < 2)) {
    if (!Number.isNaN(epoch.clockOffsetS)) all[`${stamp(epoch)} clock`] = epoch.clockOffsetS;
    if (epoch.flag === 1) all[`${stamp(epoch)} power`] = 1;
    for (const { satellite, values, lli, ssi } of epoch.records) {
      TYPES[3].forEach(([kind, ...signal], field) => {
        if (!values[field]) return;
        const key = `${stamp(epoch)} ${satellite} ${signal.join('')}`;
        all[`${key} ${COLUMNS[kind]}`] = Number(`${values[field].toFixed(3)}e-${Math.log10(scale)}`);
        if (kind === 'L' && lli[field] >= 0) all[`${key} lli`] = lli[field];
        if ('CL'.includes(kind) && ssi[field] >= 0) all[`${key} ssi`] = ssi[field];
      });
    }
  }
  return all;
}

it.each(FORMATS)('RINEX $version, Hatanaka $hatanaka, decodes to what was written', (format) => {
  const property = fc.property(arbitraryEpochs, (epochs) => {
    const { values, warnings } = decode(written(epochs, format));
    expect(warnings).toEqual([]);
    expect(values).toEqual(truth(epochs));
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

it('gives back through ingest and SQL what was written, in every format and scale', async () => {
  const [folder, lake] = [scratch(), join(scratch(), 'lake')];
  const expected = {};
  fc.sample(arbitraryEpochs, { seed: 2, numRuns: 18 }).forEach((epochs, index) => {
    const [format, marker] = [FORMATS[index % 6], `S${100 + index}`];
    const scale = format.version === 2 ? 1 : [1, 10, 1000][Math.floor(index / 6)];
    const record = labelled(`G ${String(scale).padStart(4)}`, 'SYS / SCALE FACTOR');
    const text = written(epochs, format, { marker }).toString();
    writeFileSync(join(folder, marker), scale === 1 ? text : text.replace(/^.*END OF HEADER/m, `${record}\n$&`));
    expected[marker] = truth(epochs, scale);
  });
  const report = await ingest([folder], { lake, jobs: 1 });
  expect([report.stored, report.refused]).toEqual([18, []]);

  const time = `left(strftime(time, '%Y-%m-%dT%H:%M:%S.%n'), 27) AS at_time`;
  const queries = [
    `SELECT station, ${time}, satellite || ' ' || signal || ' ' AS name, code, phase, doppler, snr, lli, ssi FROM observations`,
    `SELECT station, ${time}, '' AS name, clock_offset_s AS clock, nullif(power_failure::INT, 0) AS power FROM epochs`,
  ];
  const stored = {};
  for (const query of queries) {
    for (const { station, at_time, name, ...columns } of (await sql(query, { lake })).rows) {
      for (const [column, value] of Object.entries(columns)) {
        if (value !== null) (stored[station] ??= {})[`${at_time.replace('.0000000', '')} ${name}${column}`] = value;
      }
    }
  }
  expect(stored).toEqual(expected);
});
