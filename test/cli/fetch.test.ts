import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  certificate,
  closedRoot,
  digest,
  earthdata,
  ftpServer,
  httpServer,
  sendStart,
} from '../support/archives-servers.js';
import { bkgDay, observations, userOf } from '../support/archives.js';
import { rowsOf, slipscope } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const trusting = () => ({ NODE_EXTRA_CA_CERTS: certificate().path });
const BRUX = 'fetch --day 2020-01-01 --station BRUX --what observations --no-ingest';

/** Each archive in its own layout and protocol, with one station that no other has. */
async function everyArchive() {
  const at = (path, station) => ({ [path]: observations(station) });
  const long = (site) => `${site}_R_20200010000_01D_30S_MO.crx.gz`;
  const cddisFolder = 'data/daily/2020/001/20d/';
  const cddis = await earthdata(
    {
      ...at(cddisFolder + long('ABMF00GLP'), 'ABMF'),
      [`${cddisFolder}SHA512SUMS`]: `${digest('sha512', observations('ABMF'))}  ${long('ABMF00GLP')}\n`,
    },
    { secure: true },
  );
  const bucket = await httpServer(at(`public/${long('ALIC00AUS')}?Signature=s1gn`, 'ALIC'));
  const gaApi = (_, response, path) => {
    const isAlic = path.startsWith('api/rinexFiles?stationId=ALIC&startDate=2020-01-01T00:00:00Z');
    return response.end(JSON.stringify(isAlic ? [{ fileLocation: bucket.root + Object.keys(bucket.files)[0] }] : []));
  };
  const ftps = await ftpServer(at('gnss/data/daily/2020/001/20o/yell0010.20o.gz', 'YELL'), { secure: true });
  const archives = {
    bkg: (await httpServer(bkgDay(['WTZR']), { secure: true })).root,
    cddis: cddis.entry,
    'cddis-ftps': `${ftps.root}gnss`,
    ign: `${(await ftpServer(at(`pub/igs/data/2020/001/${long('BRST00FRA')}`, 'BRST'))).root}pub/igs`,
    euref: (await httpServer(at('obs/2020/001/BRUX0010.20D.gz', 'BRUX'))).root,
    sopac: `${(await ftpServer(at('pub/rinex/2020/001/gold0010.20d.Z', 'GOLD'))).root}pub`,
    noaa: (
      await httpServer({
        ...at('rinex/2020/001/iaal/iaal0010.20d.gz', 'IAAL'),
        'rinex/2020/001/2020.001.files.list': 'iaal/iaal0010.20d.gz\niaal/iaal0010.20S\n',
      })
    ).root,
    ga: (await httpServer({}, { intercept: gaApi })).root,
  };
  return {
    cddis,
    ftps,
    user: userOf(archives, { env: trusting(), netrc: 'machine 127.0.0.1 login ada password "s3cret word"' }),
  };
}

describe('fetch', () => {
  it('takes a station from every archive into the lake, and keeps the password to the login host', async () => {
    const { user, cddis, ftps } = await everyArchive();
    const stations = ['ABMF', 'ALIC', 'BRST', 'BRUX', 'GOLD', 'IAAL', 'WTZR', 'YELL'];
    const { code, stderr } = await user.run(
      `fetch --day 2020-001 --station ${stations} --jobs 1 --what observations,maps`,
    );
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('warning: no maps could be had for 2020-01-01');
    const rows = await rowsOf([
      '--lake',
      user.lake,
      'sql',
      'SELECT station, count(*) AS n FROM observations GROUP BY 1 ORDER BY 1',
    ]);
    expect(rows).toEqual(stations.map((station) => ({ station, n: 60 })));
    expect(ftps.logins[0]).toEqual({ username: 'anonymous', secure: true });
    expect(cddis.data.asked('SHA512SUMS')).toHaveLength(1);
    expect(cddis.data.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    const written = [user.cache, user.lake].flatMap((root) =>
      readdirSync(root, { recursive: true }).map((name) => join(root, name)),
    );
    const text = stderr + written.filter((path) => statSync(path).isFile()).map((path) => readFileSync(path, 'latin1'));
    expect(text).not.toMatch(/s3cret|YWRhOnMzY3JldC|s1gn|c0de&/);

    const check = await user.run('fetch --check --day 2020-01-01');
    expect(check.stdout.match(/^ok +\S+ observations/gm)).toHaveLength(8);
    expect(check.stdout).toMatch(/^missing +bkg navigation/m);
    expect(check.code).toBe(0);
  });

  it('trusts no unknown certificate', async () => {
    const [bkg, ftps] = [await httpServer(bkgDay(['BRUX']), { secure: true }), await ftpServer({}, { secure: true })];
    const { warnings } = await userOf({ bkg: bkg.root, 'cddis-ftps': ftps.root }).fetch({ station: ['BRUX'] });
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining('its certificate is not trusted')));
    expect([bkg.requests, ftps.logins]).toEqual([[], []]);
  });

  it('resumes after Ctrl-C', async () => {
    const [[path, bytes]] = Object.entries(bkgDay(['BRUX']));
    const stall = (request, response, asked) =>
      asked === path && !request.headers.range && sendStart(response, bytes, 300, () => undefined);
    const bkg = await httpServer({ [path]: bytes }, { intercept: stall });
    const user = userOf({ bkg: bkg.root });
    const child = user.start(BRUX);
    try {
      const part = join(user.cache, 'observations/2020-01-01/.brux0010.20o.gz.part');
      await vi.waitFor(() => expect(statSync(part).size).toBe(300), 25_000);
    } finally {
      child.kill('SIGINT');
    }
    await once(child, 'exit');
    expect(user.held()).toEqual(['.brux0010.20o.gz.part']);
    const { stdout } = await user.run(BRUX);
    expect(readFileSync(stdout.trim())).toEqual(bytes);
    expect(bkg.asked(path).map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=300-']);
  });

  it('goes through the proxy of the environment', async () => {
    const bkg = await httpServer(bkgDay(['BRUX']), { secure: true });
    const [proxy, tunnels] = [await httpServer(), new Set()];
    proxy.server.on('connect', ({ url }, socket) => {
      tunnels.add(url);
      const onward = connect(Number(new URL(bkg.root).port), '127.0.0.1', () =>
        socket.write('HTTP/1.1 200 OK\r\n\r\n'),
      );
      for (const end of [socket, onward]) end.on('error', () => undefined);
      socket.pipe(onward).pipe(socket);
    });
    const plain = await httpServer();
    const env = { ...trusting(), HTTPS_PROXY: proxy.root, http_proxy: proxy.root, no_proxy: new URL(plain.root).host };
    const euref = await httpServer();
    expect((await userOf({ bkg: bkg.root, euref: euref.root, noaa: plain.root }, { env }).run(BRUX)).code).toBe(0);
    expect([...tunnels]).toEqual([new URL(bkg.root).host]);
    expect([proxy.asked('obs/2020/001/').length, euref.requests.length, plain.requests.length]).toEqual([1, 0, 1]);
  });

  it('counts a proxy that lets nothing through as no network', async () => {
    const [bkg, proxy] = [await httpServer({}, { secure: true }), await httpServer()];
    proxy.server.on('connect', (_, socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
    vi.stubEnv('https_proxy', proxy.root.replace('//', '//ada:s3cret@'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const { message } = await userOf({ bkg: bkg.root })
      .fetch({})
      .catch((error) => error);
    expect(message).toMatch(/^No network.*Proxy response \(403\)/);
    expect(message).not.toContain('s3cret');
  });

  it('says when there is no network, and how to use local files', async () => {
    const { code, stderr } = await userOf({ bkg: await closedRoot(), ign: await closedRoot('ftp') }).run(
      'fetch --day 2020-01-01',
    );
    expect(stderr).toMatch(/error: No network[^]*slipscope run PATH/);
    expect(code).toBe(1);
  });

  it.each([
    [{ day: [] }, /Say which days/],
    [{ day: ['2020-02-30'] }, /--day: expected a day/],
    [{ day: ['2999-01-01'] }, /in the future/],
    [{ from: '2020-01-01', to: '2020-01-01' }, /--to is not included/],
    [{ station: ['../x'] }, /--station: expected/],
    [{ station: ['BRUX'], stations: 3 }, /cannot go with/],
    [{ region: 'mars' }, /--region: .* europe/],
    [{ archive: ['nasa'] }, /--archive: expected one of bkg/],
    [{ what: ['clocks'] }, /--what: expected/],
    [{ shard: '0/2' }, /i from 1/],
  ])('refuses %j', async (request, message) => {
    const bkg = await httpServer();
    await expect(userOf({ bkg: bkg.root }).fetch(request)).rejects.toThrow(message);
    expect(bkg.requests).toEqual([]);
  });
});

describe('--dry-run', () => {
  it('prints the public addresses of each era, in a process that cannot connect or resolve', async () => {
    const home = scratch();
    const guard = `import net from 'node:net'; import dns from 'node:dns'; net.Socket.prototype.connect = dns.lookup = () => process.exit(99);`;
    const env = {
      PATH: process.env.PATH,
      HOME: home,
      NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(guard).replaceAll("'", '%27')}`,
    };
    const { code, stdout } = await slipscope('fetch --dry-run --day 2015-03-17,2024-05-10 --station brux'.split(' '), {
      env,
      cwd: home,
    });
    expect(code).toBe(0);
    expect(stdout.split('\n')).toEqual(
      expect.arrayContaining([
        'https://igs.bkg.bund.de/root_ftp/IGS/obs/2015/076/brux0760.15d.Z',
        'https://igs.bkg.bund.de/root_ftp/IGS/obs/2024/131/BRUX00BEL_R_20241310000_01D_30S_MO.crx.gz',
        'https://epncb.oma.be/ftp/obs/2015/076/BRUX0760.15D.Z',
        'https://noaa-cors-pds.s3.amazonaws.com/rinex/2024/131/brux/brux1310.24d.gz',
        'ftp://garner.ucsd.edu/pub/products/1836/igs18362.sp3.Z',
        'https://www.aiub.unibe.ch/download/CODE/2015/CODG0760.15I.Z',
        'https://www.aiub.unibe.ch/download/CODE/2024/COD0OPSFIN_20241310000_01D_01H_GIM.INX.gz',
        'https://wdc.kugi.kyoto-u.ac.jp/dst_final/201503/dst1503.for.request',
      ]),
    );
    expect(stdout).not.toMatch(/cddis\.nasa\.gov|CODG1310|\{/);
    expect(readdirSync(home)).toEqual([]);
  });
});
