import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ingest, slips } from '../../../src/index.js';
import { formatTime } from '../../../src/gnss/time.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { handMadeLake } from '../../support/hand-made.js';
import { scratch } from '../../support/scratch.js';
import { simulatedLake } from '../../support/simulated.js';

async function lakeOf(...paths) {
  const lake = join(scratch(), 'lake');
  await ingest(paths, { lake });
  return lake;
}

async function jumpsIn(lake, flags = {}) {
  const { rows } = await slips({ lake, by: 'station,satellite,band,time', bin: '1s', bootstrap: 0, ...flags });
  return rows.filter((row) => row.jumps > 0).map((row) => `${row.station} ${row.satellite} ${row.band} ${row.time}`);
}

describe('by hand', () => {
  // L2L gains 3 cycles at the 13th second, and G02 has one frequency.
  const epochs = Object.fromEntries(
    Array.from({ length: 31 }, (_, n) => [
      `00:00:${String(n).padStart(2, '0')}`,
      { G01: [1e8 + 77 * n, 8e7 + 60 * n, 8e7 + 60 * n + (n >= 13 ? 3 : 0)], G02: [1e8, null, null] },
    ]),
  );

  test('jumps count only on request, follow --signal and survive thinning', async () => {
    const lake = await handMadeLake({ types: ['L1C', 'L2W', 'L2L'], epochs });
    const ask = (flags) => slips({ lake, minElevation: 'none', ...flags });
    expect((await ask({})).rows).toMatchObject([{ jumps: 0 }, { jumps: 0 }]);
    expect((await ask({ signal: '2L' })).rows).toMatchObject([{ jumps: 1, slips: 0 }]);
    expect((await ask({ signal: '2L', count: 'flagged,jumps' })).rows).toMatchObject([{ jumps: 1, slips: 1 }]);
    expect(await jumpsIn(lake, { minElevation: 'none', signal: '2L', interval: '10s' })).toEqual([
      'TEST G01 L2 2020-01-01T00:00:20',
    ]);
    expect((await ask({})).notes.join()).toMatch(/single frequency.*TEST GPS \(1 of 2\)/);
    expect((await ask({ satellite: 'G01' })).notes.join()).not.toMatch(/single frequency/);
  });
});

describe('on the simulator', () => {
  test.each([
    ['a flare', 1, 30, [10, 14]],
    ['a storm', 2, 30, [10, 14]],
    ['1 Hz sampling', 0, 1, [11, 11.2]],
  ])('unflagged slips are found through clock jumps and %s', async (_, day, intervalS, hours) => {
    const { lake, truths } = await simulatedLake((demo) => {
      const jump = (station, hour, codeOnly) => ({
        ...{ kind: 'clock-jump', station, milliseconds: 1, codeOnly },
        gpsS: demo.days[day] * 86400 + hour * 3600,
      });
      return {
        ...{ days: [demo.days[day]], hours, intervalS, systems: ['G', 'R', 'E', 'C'] },
        stations: demo.stations.slice(0, 2).map((each) => ({ ...each, rates: { unflagged: 0.002 } })),
        events: [
          ...demo.events.filter(({ kind }) => kind !== 'burst'),
          ...['SM01', 'SM02'].flatMap((station) => [jump(station, 11.05, true), jump(station, 11.1, false)]),
        ],
      };
    });
    const wanted = truths.flatMap(({ station, satellites }) =>
      satellites.flatMap(({ satellite, bands }) =>
        bands.flatMap(({ band, slips }) =>
          slips
            .filter((slip) => !slip.flagged)
            .map((slip) => `${station} ${satellite} ${band} ${formatTime(slip.gpsS)}`),
        ),
      ),
    );
    const found = await jumpsIn(lake);
    const [{ observations }] = (await slips({ lake, by: '' })).rows;
    expect(wanted.length).toBeGreaterThan(80);
    expect(wanted.filter((slip) => found.includes(slip)).length / wanted.length).toBeGreaterThan(0.98);
    expect(found.filter((slip) => !wanted.includes(slip)).length / observations).toBeLessThan(1e-4);
  });
});

describeCorpus('on real files', () => {
  test("Orekit's twins differ by three slips", async () => {
    const of = async (name) =>
      jumpsIn(await lakeOf(corpus(`formats/obs/orekit/${name}.16o`)), { minElevation: 'none' });
    // Both are spliced at 02:00, where the code moves by 1,229 km.
    const splice = ['BRIG G01 L1 2016-02-13T02:00:00', 'BRIG G01 L2 2016-02-13T02:00:00'];
    expect(await of('WithoutCycleSlip')).toEqual(splice);
    // The files' difference steps by −7 cycles on L1, then by 6 and −1 on L2.
    const added = ['L1 2016-02-13T01:45:30', 'L2 2016-02-13T01:54:00', 'L2 2016-02-13T02:00:30'];
    expect(await of('WithCycleSlip')).toEqual([...splice, ...added.map((slip) => `BRIG G01 ${slip}`)].sort());
  });

  test("the X17 flare's rise of TEC is no jump", async () => {
    const names = ['brdc3010.03n.gz', 'brus3010.03o.gz', 'kour3010.03o.gz', 'qaq13010.03o.gz'];
    const lake = await lakeOf(...names.map((name) => corpus(`days/2003-10-28/${name}`)));
    // Lower satellites do slip, by up to millions of cycles, when the radio burst takes their L2.
    expect(await jumpsIn(lake, { from: '2003-10-28T11:00', to: '2003-10-28T11:15', minElevation: 30 })).toEqual([]);
  });
});
