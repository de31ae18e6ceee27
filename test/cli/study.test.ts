import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { closedRoot, ftpServer, httpServer } from '../support/archives-servers.js';
import { bkgDay, userOf } from '../support/archives.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { dstLine } from '../support/space-weather.js';

/** 1 and 2 January 2016, as BKG, IGN, CODE, OMNI and NCEI would hold them. */
async function realArchives() {
  const [bkg, ign, code] = [{}, {}, {}];
  for (const [day, ordinal] of [
    ['2016-01-01', '001'],
    ['2016-01-02', '002'],
  ]) {
    for (const name of readdirSync(corpus(`days/${day}`))) {
      const bytes = readFileSync(corpus(`days/${day}/${name}`));
      if (name.startsWith('BRUX')) ign[`data/2016/${ordinal}/${name}`] = bytes;
      else if (name.includes('_MO.')) bkg[`IGS/obs/2016/${ordinal}/${name}`] = bytes;
      else code[`CODE/2016/${name.toUpperCase()}`] = bytes;
    }
  }
  const yearly = (pathOf, read) =>
    httpServer(Object.fromEntries([2015, 2016].map((year) => [pathOf(year), read(year)])));
  return {
    ...{ bkg: await httpServer(bkg), ign: await ftpServer(ign), code: await httpServer(code) },
    omni: await yearly(
      (year) => `low_res_omni/omni2_${year}.dat`,
      (year) => gunzipSync(readFileSync(corpus(`reference/indices/omni/omni2_${year}.dat.gz`))),
    ),
    ncei: await yearly(
      (year) => `solar-data/solar-features/solar-flares/x-rays/goes/xrs/goes-xrs-report_${year}.txt`,
      (year) => readFileSync(corpus(`reference/flares/goes-xrs-report/goes-xrs-report_${year}.txt`)),
    ),
  };
}

describeCorpus('study of a real storm', () => {
  it('ends in a dashboard of that day with its control', async () => {
    const servers = await realArchives();
    const user = userOf(Object.fromEntries(Object.entries(servers).map(([name, { root }]) => [name, root])));
    const { url, stop } = await user.serve('study 2016-01-01');
    try {
      expect(new URL(url).search).toBe('?day=2016-01-01&control=2016-01-02');
      expect(await (await fetch(url)).text()).toContain('<title>');
      const ask = async (path) => (await fetch(new URL(`/api/${path}&format=json`, url))).json();
      const slips = await ask('slips?day=2016-01-01&control=2016-01-02&by=station');
      const rows = slips.rows ?? slips;
      expect(rows.map(({ station }) => station)).toEqual(['ABMF', 'BRUX', 'CAS1', 'CUUT']);
      expect(rows.every((row) => row.observations > 0 && row.control_observations > 0)).toBe(true);
    } finally {
      await stop();
    }
    expect(servers.code.asked('CODG0020.16I.Z')).toHaveLength(1);
  });
});

describe('study', () => {
  it('takes sunlit stations for a flare, and the nearest quiet day that has them', async () => {
    const line = (day) => dstLine(`2003-10-${day}`, day === 27 ? { 10: -60, 11: -90, 12: -60 } : {});
    const month = Array.from({ length: 14 }, (_, n) => line(18 + n)).join('');
    const kyoto = await httpServer({ 'dst_final/200310/dst0310.for.request': month });
    const stations = ['HRAO', 'KOKB', 'ALIC'];
    const bkg = await httpServer({
      ...bkgDay([...stations, 'NKLG'], '2003-10-28', '301'),
      ...bkgDay(stations, '2003-10-27', '300'),
      ...bkgDay(stations, '2003-10-25', '298'),
    });
    const user = userOf({ bkg: bkg.root, kyoto: kyoto.root });
    const { code, stderr } = await user.run('study 2003-10-28T11:10 --no-serve --jobs 1');
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('Event: flare-2003-10-28T1110 (');
    expect(stderr).toContain('Control day: 2003-10-25, the nearest quiet day with these stations (lowest Dst -5 nT');
    expect([user.held('2003-10-28'), user.held('2003-10-25')]).toEqual([['hrao3010.03o.gz'], ['hrao2980.03o.gz']]);
  });

  it('says so when it has no indices, and when it has no observations', async () => {
    const { code, stderr } = await userOf({ bkg: (await httpServer()).root }).run('study 2020-01-01 --no-serve');
    expect(stderr).toMatch(
      /the indices could not be had[^]*cannot be shown to be quiet[^]*error: There are no observations of 2020-01-01/,
    );
    expect(code).toBe(1);
  });

  it('says when there is no network', async () => {
    const root = await closedRoot();
    const { code, stderr } = await userOf({ bkg: root, gfz: root }).run('study 2015-03-17');
    expect(stderr).toMatch(/error: No network[^]*slipscope run PATH/);
    expect(stderr).not.toContain('warning');
    expect(code).toBe(1);
  });

  it('asks nothing in a dry run, or when the date is wrong', async () => {
    const bkg = await httpServer();
    const user = userOf({ bkg: bkg.root });
    const { stdout } = await user.run('study storm-2015-03-17 --control 2015-03-10 --dry-run');
    expect(stdout).toContain(`${bkg.root}IGS/obs/2015/076/\n`);
    expect(stdout).toContain(`${bkg.root}IGS/obs/2015/069/\n`);
    expect((await user.run('study yesterday')).code).toBe(2);
    expect(bkg.requests).toEqual([]);
  });
});
