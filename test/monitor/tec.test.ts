import { beforeAll, expect, test, vi } from 'vitest';
import { ingest, tec } from '../../src/index.js';
import { Warnings } from '../../src/base/problems.js';
import { parseTime } from '../../src/gnss/time.js';
import { loadSky } from '../../src/lake/derive/sky.js';
import { Lake } from '../../src/lake/lake.js';
import { readSegments } from '../../src/ingest/pipeline/read.js';
import { loadCalibration, saveCalibration } from '../../src/monitor/calibrations.js';
import { segmentEvents } from '../../src/monitor/links/replay.js';
import { LiveSky } from '../../src/monitor/live-sky.js';
import { LiveStation } from '../../src/monitor/live-station.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { scratch } from '../support/scratch.js';
import { epochsOf } from '../support/streams.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 300_000 });

describeCorpus('live TEC at ABMF', () => {
  const startS = parseTime('2020-01-01');
  const hourOf = ({ ticks }) => ticks / 36e9;
  let lake, site, epochs, orbits, batch;

  function run(given, everyS, carried = undefined) {
    const sky = Object.assign(new LiveSky(), { stored: orbits });
    sky.setPosition(site.positionM);
    const live = new LiveStation('ABMF', sky, everyS);
    live.tec.carry(carried);
    return { live, minutes: given.flatMap((epoch) => live.add(epoch, site)) };
  }
  const hours = (from, to) => epochs.filter((epoch) => from <= hourOf(epoch) && hourOf(epoch) <= to);
  const rms = (minutes) =>
    Math.hypot(...minutes.map(({ row }) => (row.vtec ?? NaN) - batch.get(row.time))) / Math.sqrt(minutes.length);

  beforeAll(async () => {
    const [path, folder] = [corpus('days/2020-01-01/ABMF00GLP_R_20200010000_01D_30S_MO.crx.gz'), scratch()];
    await ingest([path, corpus('days/2020-01-01/COD20863.EPH.Z')], { lake: folder, jobs: 1 });
    batch = new Map((await tec({ lake: folder, step: '5m', jobs: 1 })).rows.map((row) => [row.time, row.vtec]));
    const [segment] = await readSegments({ path, kind: 'observations', format: 'RINEX' }, new Warnings());
    [lake, site, epochs] = [Lake.open(folder), segment.site, epochsOf([...segmentEvents(segment)])];
    ({ orbits } = loadSky(lake, startS / 86_400));
  });

  test('comes within 1.5 TECU of the batch in 4 hours from cold, and in 15 minutes after a restart', () => {
    const { live, minutes } = run(hours(0, 8), 1800);
    expect(minutes[1].row).toMatchObject({ vtec: null, quality: 'none' });
    expect(rms(minutes.slice(7))).toBeLessThan(1.5);
    expect(minutes.flatMap(({ alerts }) => alerts)).toEqual([]);

    saveCalibration(lake, 'ABMF', live.tec.calibration, site, site.positionM);
    const load = (hour, other = {}) =>
      loadCalibration(lake, 'ABMF', startS + 3600 * hour, { ...site, ...other }, site.positionM);
    expect([load(7), load(10, { receiver: 'ANOTHER' })]).toEqual([undefined, undefined]);
    const warm = run(hours(10, 10.5), 300, load(10)).minutes.slice(2);
    expect(rms(warm)).toBeLessThan(1.5);
    expect(warm[0].row).toMatchObject({
      time: '2020-01-01T10:10:00',
      quality: 'good',
      bias_hours: 8,
      bias_age_min: 130,
    });
  });

  test('a minute does not depend on anything after it', () => {
    // The epoch at 01:30 is left out, so that the row is made only when a later one has come.
    const given = hours(0, 2).filter((epoch) => hourOf(epoch) !== 1.5);
    const bent = (epoch) => ({
      ...epoch,
      measurements: epoch.measurements.map((m) => ({ ...m, phase: m.phase + 50 * hourOf(epoch), snr: 20 })),
    });
    const [real, other] = [given, given.map((epoch) => (hourOf(epoch) > 1.5 ? bent(epoch) : epoch))].map((each) =>
      run(each, 900).minutes.map(({ row }) => row),
    );
    expect(real[6]).toMatchObject({ time: '2020-01-01T01:30:00', vtec: expect.any(Number) });
    expect(other.slice(0, 7)).toEqual(real.slice(0, 7));
    expect(other[7].vtec).not.toBe(real[7].vtec);
  });
});
