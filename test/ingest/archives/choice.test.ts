import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseDay, parseTime } from '../../../src/gnss/time.js';
import { orderStations } from '../../../src/ingest/archives/choice.js';
import { parseObservationName } from '../../../src/ingest/archives/names.js';
import { BUILT_IN_STATIONS } from '../../../src/ingest/archives/positions.js';
import { httpServer } from '../../support/archives-servers.js';
import { bkgDay, observations, userOf } from '../../support/archives.js';
import { corpusFiles, describeCorpus } from '../../support/corpus.js';

const EUROPE = ['BRUX', 'BRST', 'WTZR', 'ZIMM'];
const WORLD = [...EUROPE, 'ALIC', 'KOKB', 'SANT'];
const bkgUser = async (files, options?) => userOf({ bkg: (await httpServer(files, options)).root });

describe('stations', () => {
  it('are spread, and unknown ones fill what is left', async () => {
    const user = await bkgUser(bkgDay([...WORLD, 'AAAA']));
    const four = (await user.fetch({ stations: 4 })).stations;
    expect(four.filter((code) => !EUROPE.includes(code))).toEqual(['ALIC', 'KOKB', 'SANT']);
    expect((await user.fetch({ stations: 7 })).stations).toEqual(WORLD.toSorted());
    expect((await user.fetch({ stations: 9 })).stations).toContain('AAAA');
  });

  it('are the same on both days', async () => {
    const user = await bkgUser({ ...bkgDay(WORLD), ...bkgDay(['BRUX', 'SANT', 'YELL'], '2020-01-02', '002') });
    const { stations, files } = await user.fetch({ day: [], from: '2020-001', to: '2020-01-03', stations: 2 });
    expect([stations, files.length]).toEqual([['BRUX', 'SANT'], 4]);
  });

  it('are replaced when a file is bad', async () => {
    const user = await bkgUser({ ...bkgDay(['ALIC', 'BRUX']), 'IGS/obs/2020/001/alic0010.20o.gz': '<html>' });
    expect(await user.fetch({ stations: 1 })).toMatchObject({ stations: ['BRUX'], missing: [] });
  });

  it('come from a region, with positions from the published list too', async () => {
    const igs = await httpServer({
      'IGSNetwork.csv': '#StationName,X,Y,Z,Latitude,Longitude\nAAAA00DEU,0,0,0,50,10\n',
    });
    const user = userOf({ bkg: (await httpServer(bkgDay([...WORLD, 'AAAA', 'BBBB']))).root, igs: igs.root });
    expect((await user.fetch({ region: 'Europe' })).stations).toEqual(['AAAA', ...EUROPE].sort());
    expect((await user.fetch({ region: '-30,30,130,-150' })).stations).toEqual(['ALIC', 'KOKB']);
  });

  it('are split between shards with none lost or shared', async () => {
    const user = await bkgUser(bkgDay(WORLD));
    const parts = await Promise.all(['1/3', '2/3', '3/3'].map((shard) => user.fetch({ stations: 5, shard })));
    expect(parts.flatMap(({ stations }) => stations).sort()).toEqual((await user.fetch({ stations: 5 })).stations);
    expect(parts.filter(({ stations }) => stations.length > 0).length).toBeGreaterThan(1);
  });

  it('are sunlit for a flare', () => {
    // The Sun stood over 13° S, 8° E, which puts NKLG 13° from it, HRAO 23° and BRUX 64°.
    const known = new Map(BUILT_IN_STATIONS.map((station) => [station.code, station]));
    const order = orderStations(['AAAA', 'KOKB', 'ALIC', 'BRUX', 'HRAO', 'NKLG'], known, parseTime('2003-10-28T11:10'));
    expect(order).toEqual(['NKLG', 'HRAO', 'BRUX', 'AAAA']);
  });
});

describe('files', () => {
  it('rank as documented, and only the whole day counts', () => {
    const rank = (name) => parseObservationName(name, parseDay('2020-01-01'))?.rank;
    const long = (middle, end = '30S_MO.crx.gz') => `BRUX00BEL_${middle}_${end}`;
    const day = 'R_20200010000_01D';
    const best = [long(day), long(day, '30S_MO.rnx.gz'), long('S_20200010000_01D'), long(day, '15S_MO.crx.gz')];
    best.push('brux0010.20d.gz', 'BRUX0010.20D.Z', 'brux0010.20o.Z', long(day, '30S_GO.crx.gz'));
    expect(best.toReversed().sort((a, b) => rank(a) - rank(b))).toEqual(best);
    const others = [
      long('R_20200010000_01H'),
      long(day, 'MN.rnx.gz'),
      'brux001a.20d.Z',
      'brux0020.20d.Z',
      'brux0010.19d.Z',
    ];
    expect(others.map(rank)).toEqual(others.map(() => undefined));
  });

  it('are the best of any archive, one for a station-day, and never asked for again', async () => {
    const name = 'BRUX00BEL_R_20200010000_01D_30S_MO.crx.gz';
    const [bkg, euref] = [
      await httpServer(bkgDay(['BRUX'])),
      await httpServer({ [`obs/2020/001/${name}`]: observations('BRUX') }),
    ];
    const user = userOf({ bkg: bkg.root, euref: euref.root });
    await user.fetch({ station: ['BRUX'] });
    const asked = bkg.requests.length + euref.requests.length;
    expect((await user.fetch({ station: ['BRUX'] })).files.map((path) => basename(path))).toEqual([name]);
    expect([user.held(), bkg.requests.length + euref.requests.length]).toEqual([[name], asked]);
  });

  it("are found by their usual names, with the table's country, where listings are forbidden", async () => {
    const files = {
      'IGS/obs/2020/001/ABMF00GLP_S_20200010000_01D_30S_MO.crx.gz': observations('ABMF'),
      ...bkgDay(['AAAA']),
    };
    const user = await bkgUser(files, {
      intercept: (_, response, path) => path.endsWith('/') && response.writeHead(403).end(),
    });
    expect((await user.fetch({ stations: 1 })).stations).toEqual(['ABMF']);
    expect((await user.fetch({ station: ['aaaa'] })).stations).toEqual(['AAAA']);
  });
});

describeCorpus('the station table', () => {
  it('agrees with the headers of real files', () => {
    const pairs = corpusFiles('days').flatMap(({ name, traits }) => {
      const station = BUILT_IN_STATIONS.find(({ code }) => code === basename(name).slice(0, 4).toUpperCase());
      const place = /lat (\S+) lon ([^;]+)/.exec(traits);
      return station && place ? [station.latitudeDeg - Number(place[1]), station.longitudeDeg - Number(place[2])] : [];
    });
    expect(pairs.length).toBeGreaterThan(50);
    expect(Math.max(...pairs.map(Math.abs))).toBeLessThan(0.11);
  });
});
