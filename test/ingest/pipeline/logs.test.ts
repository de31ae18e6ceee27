import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Warnings } from '../../../src/base/problems.js';
import { distanceM } from '../../../src/gnss/geodesy.js';
import { broadcastPositionM } from '../../../src/gnss/orbits/broadcast.js';
import { readNavigation } from '../../../src/ingest/formats/navigation/read.js';
import { inspect } from '../../../src/ingest/inspect.js';
import { readLog } from '../../../src/ingest/pipeline/log-file.js';
import { rowsOf, slipscope } from '../../support/cli.js';
import { compare, convbin, laterFlags, valuesOf } from '../../support/convbin.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { scratch } from '../../support/scratch.js';
import { describeWith, seconds } from '../../support/streams.js';

const read = (name) => {
  const version = name.startsWith('greis') ? 'GREIS' : 'RTCM 3';
  return readLog({ path: corpus(`formats/${name}`), name, version, log: { date: '2020-01-01' } }, new Warnings());
};
const converted = (name, day) =>
  convbin(corpus(`formats/${name}`), name.startsWith('greis') ? 'javad' : 'rtcm3', day, scratch());

const OTHER_FLAGS = {
  'switch-legacy-msm-legacy-msm.rtcm': 142,
  'RTK134_202102051543.rtcm3': 1,
  'GMSD7_20121014.rtcm3': 3,
};

test('a log without a week is refused until --date is given, and is named by its file or --station', async () => {
  const path = join(scratch(), 'roof-17.bin');
  writeFileSync(path, gzipSync(seconds(0, 10)));
  expect((await inspect([path])).refused[0].reason).toContain('--date');
  expect((await inspect([path], { date: '2020-001' })).files).toMatchObject([
    { version: 'RTCM 3', station: 'ROOF', epochs: 10, first: '2020-01-01T00:00:00', warnings: 0 },
  ]);
  expect((await inspect([path], { date: '2020-01-01', station: 'abcd' })).files[0].station).toBe('ABCD');
  expect(() => inspect([path], { date: 'soon' })).toThrow('--date');
});

describeCorpus('real logs', () => {
  test('each is read, or refused with the cause', async () => {
    const { files, refused } = await inspect(
      ['greis', 'rtcm'].map((name) => corpus(`formats/${name}`)),
      { date: '2020-01-01' },
    );
    expect(files).toHaveLength(18);
    expect(refused.map(({ file, reason }) => [basename(file), reason])).toEqual([
      ['ifz-data-epoch.jps', expect.stringContaining('[SI]')],
      ['pygpsdata-RTCMMSM3.log', expect.stringContaining('MSM 4 to 7')],
    ]);
  });

  test("ingest stores a log's own orbits, so that its satellites have elevations", async () => {
    const lake = scratch();
    await slipscope(['ingest', corpus('formats/rtcm/rtklib/testglo.rtcm3'), '--station', 'toky', '--lake', lake]);
    const query = `SELECT station, day, count(DISTINCT time) AS epochs FROM look_angles WHERE elevation > 0 GROUP BY ALL`;
    expect(await rowsOf(['sql', query, '--lake', lake])).toEqual([{ station: 'TOKY', day: '2009-12-18', epochs: 186 }]);
  });

  test('with every hundredth stretch of GREIS destroyed, what is read is still right', async () => {
    const name = 'greis/iperas-greis/rawData.jps';
    const [bytes, path] = [readFileSync(corpus(`formats/${name}`)), join(scratch(), 'cut.jps')];
    const pieces = Array.from({ length: 44 }, (_, at) => bytes.subarray(at * 10_000, at * 10_000 + 9900));
    writeFileSync(path, Buffer.concat(pieces));
    const { segments } = await readLog({ path, name, version: 'GREIS' }, new Warnings());
    const { differs, ours } = compare(valuesOf(segments), valuesOf((await read(name)).segments));
    // A loss of lock in an epoch that was destroyed is flagged in the next.
    expect([...differs, ...ours].filter((key) => !key.endsWith('slip'))).toEqual([]);
    expect(segments[0].epochs.length).toBeGreaterThanOrEqual(267 - 2 * 44);
  });

  describeWith(['convbin'], 'against convbin', () => {
    // docs/monitor.md explains each exception.
    test.each([
      ['greis/gpsd/greis-def.log', 2200],
      ['greis/iperas-greis/ifz-data-0.jps', 35_000],
      ['greis/iperas-greis/rawData.jps', 81_000],
      ['greis/rtklib/javad_20110115.jps', 38_000, / S\d\d 1C (code|phase)|^1295058532000/],
      ['rtcm/gnss-converters/beidou_invalid_fine_pseudorange.rtcm', 80],
      ['rtcm/gnss-converters/glo_day_rollover.rtcm', 900],
      ['rtcm/gnss-converters/piksi-5Hz.rtcm3', 10_000],
      ['rtcm/gnss-converters/switch-legacy-msm-legacy-msm.rtcm', 100_000],
      ['rtcm/gnss-rtcm-decoder/RTK134_202102051543.rtcm3', 290_000],
      ['rtcm/gpsd/rtcm3.2.log', 9000],
      ['rtcm/pyrtcm/pygpsdata-MIXED-RTCM3BADCRC.log', 200],
      ['rtcm/pyrtcm/pygpsdata-NTRIP-USCL00CHL0.log', 500],
      ['rtcm/qzsl6tool/20221213-010900.rtcm', 51_000],
      ['rtcm/rtklib/GMSD7_20121014.rtcm3', 26_000],
      ['rtcm/rtklib/testglo.rtcm3', 23_000],
    ])('%s has every value that convbin gives', async (name, least, excepted = /^$/) => {
      const { segments } = await read(name);
      let { values } = converted(name, segments[0].epochs[0].day);
      const shifted = [...values].map(([key, value]) => [
        key.replace(/^\d+/, (ms) => String(Number(ms) - 14_000)),
        value,
      ]);
      if (name.includes('GMSD7')) values = new Map(shifted);
      const { equal, differs, theirs } = compare(valuesOf(segments), values);
      expect([...differs, ...theirs].filter((key) => !key.endsWith('slip') && !excepted.test(key))).toEqual([]);
      expect(laterFlags(differs, values).length).toBeLessThanOrEqual(OTHER_FLAGS[basename(name)] ?? 0);
      expect(equal.length).toBeGreaterThan(least);
    });

    test.each(['greis/iperas-greis/rawData.jps', 'rtcm/qzsl6tool/20221213-010900.rtcm', 'rtcm/orekit/RTCM3EPH01.dat'])(
      '%s has every ephemeris that convbin gives',
      async (name) => {
        const { ephemerides } = await read(name);
        const { navigation } = converted(name, Math.floor(ephemerides[0].toeGpsS / 86_400));
        const theirs = readNavigation(navigation, new Warnings());
        expect(theirs.length).toBeGreaterThan(10);
        for (const one of theirs) {
          const own = ephemerides.find((each) =>
            ['satellite', 'message', 'toeGpsS'].every((key) => each[key] === one[key]),
          );
          expect(own).toMatchObject({
            health: one.health,
            tocGpsS: one.tocGpsS,
            clockBiasS: expect.closeTo(one.clockBiasS, 13),
          });
          expect(distanceM(...[own, one].map((each) => broadcastPositionM(each, one.toeGpsS + 600)))).toBeLessThan(
            0.01,
          );
        }
      },
    );
  });
});
