import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { retryAfterS } from '../../../src/ingest/archives/http.js';
import { nextHop } from '../../../src/ingest/archives/transport.js';
import {
  closedRoot,
  digest,
  earthdata,
  ftpServer,
  httpServer,
  sendFile,
  sendStart,
} from '../../support/archives-servers.js';
import { bkgDay, observations, userOf } from '../../support/archives.js';
import { scratch } from '../../support/scratch.js';

const NAME = 'brux0010.20o.gz';
const PATH = `IGS/obs/2020/001/${NAME}`;
const BYTES = observations('BRUX');
const BRUX = { station: ['brux'] };

/** BKG, whose first replies for the file are the given ones. */
async function bkgThat(...replies) {
  const intercept = (request, response, path) => path === PATH && replies.shift()?.(response, request);
  return httpServer({ [PATH]: BYTES }, { intercept });
}
const status =
  (code, headers = {}) =>
  (response) =>
    response.writeHead(code, headers).end();

describe('HTTP', () => {
  it('waits as long as a 429 asks', async () => {
    const bkg = await bkgThat(status(429, { 'retry-after': '1' }));
    const { files } = await userOf({ bkg: bkg.root }).fetch(BRUX);
    const [first, second] = bkg.asked(NAME);
    expect(second.atMs - first.atMs).toBeGreaterThanOrEqual(990);
    expect(readFileSync(files[0])).toEqual(BYTES);
  });

  it('reads Retry-After as a date', () => {
    expect(retryAfterS('Wed, 01 Jan 2020 00:02:00 GMT', Date.parse('2020-01-01T00:00:00Z'))).toBe(120);
    expect(retryAfterS('soon')).toBeUndefined();
  });

  it('leaves an archive that asks for an hour, and takes the next', async () => {
    const [bkg, next] = [await bkgThat(status(503, { 'retry-after': '3600' })), await bkgThat()];
    const report = await userOf({ bkg: bkg.root, next: { like: 'bkg', root: next.root } }).fetch(BRUX);
    expect(report.warnings).toEqual(['bkg was given up: it asks to be left for 3600 s']);
    expect([bkg.asked(NAME).length, report.files.length]).toEqual([1, 1]);
  });

  it('retries a 500 and a silent server, but not a 404', async () => {
    const bkg = await bkgThat(status(500), () => true, status(404));
    const report = await userOf({ bkg: bkg.root }, { transfer: { timeoutS: 0.5 } }).fetch(BRUX);
    expect(bkg.asked(PATH)).toHaveLength(3);
    expect(report.missing).toEqual(['no archive gave BRUX for 2020-01-01']);
  });

  it('resumes a cut connection where it stopped', async () => {
    const bkg = await bkgThat((response) => sendStart(response, BYTES, 300));
    const { files } = await userOf({ bkg: bkg.root }).fetch(BRUX);
    expect(bkg.asked(NAME)[1].headers).toMatchObject({ range: 'bytes=300-', 'if-range': `"${digest('md5', BYTES)}"` });
    expect(readFileSync(files[0])).toEqual(BYTES);
  });

  it('starts again if the file changed meanwhile', async () => {
    const bkg = await bkgThat((response) => sendStart(response, observations('BRUX', '2020-01-01', 1), 300));
    const { files } = await userOf({ bkg: bkg.root }).fetch(BRUX);
    expect(bkg.asked(NAME)).toHaveLength(2);
    expect(readFileSync(files[0])).toEqual(BYTES);
  });

  it.each([
    ['an HTML page', '<!DOCTYPE html><html><body>Sign in', /HTML page/],
    ['a changed byte', Buffer.from(BYTES).fill(7, 200, 201), /corrupt/],
    ['half a file', BYTES.subarray(0, 300), /ends early/],
    ['nothing', '', /empty/],
  ])('never keeps %s', async (_, bytes, reason) => {
    const bkg = await httpServer({ [PATH]: bytes });
    const user = userOf({ bkg: bkg.root });
    const report = await user.fetch(BRUX);
    expect(report.warnings).toEqual([expect.stringMatching(reason)]);
    expect([report.files, user.held()]).toEqual([[], []]);
    bkg.files[PATH] = BYTES;
    expect((await user.fetch(BRUX)).files).toHaveLength(1);
  });

  it('keeps to three connections', async () => {
    let [open, most] = [0, 0];
    const files = bkgDay(Array.from({ length: 10 }, (_, n) => `AAA${n}`));
    const intercept = (request, response, path) => {
      if (!files[path]) return false;
      most = Math.max(most, ++open);
      return setTimeout(() => (open--, sendFile(request, response, files[path])), 100);
    };
    const report = await userOf({ bkg: (await httpServer(files, { intercept })).root }).fetch({ stations: 'all' });
    expect(report.files).toHaveLength(10);
    expect(most).toBe(3);
  });

  it('fetches once for two runs that share a cache', async () => {
    const bkg = await bkgThat();
    const user = userOf({ bkg: bkg.root });
    const reports = await Promise.all([user.fetch(BRUX), user.fetch(BRUX)]);
    expect(reports.map(({ files }) => files.length)).toEqual([1, 1]);
    expect(bkg.asked(NAME)).toHaveLength(1);
  });

  it('follows redirects neither for ever, nor off HTTP, nor down from HTTPS', async () => {
    const loop = await bkgThat(...Array(20).fill(status(302, { location: NAME })));
    expect((await userOf({ bkg: loop.root }).fetch(BRUX)).warnings[0]).toMatch(/more than 10 redirects/);
    const local = join(scratch(), NAME);
    writeFileSync(local, BYTES);
    const away = await bkgThat(status(302, { location: `file://${local}` }));
    expect((await userOf({ bkg: away.root }).fetch(BRUX)).warnings[0]).toMatch(/away from HTTP/);
    expect(nextHop(new URL('https://127.0.0.1/a'), 'http://127.0.0.1/b').href).toBe('https://127.0.0.1/b');
  });

  it('lets no name in a listing out of the cache', async () => {
    const names = [`../../../../${NAME}`, `..%2F..%2F${NAME}`, `..\\..\\${NAME}`, `/${NAME}`, '..'];
    const bkg = await httpServer({
      [PATH]: BYTES,
      'IGS/obs/2020/001/': names.map((name) => `<a href="${name}">x</a>`).join(''),
    });
    const user = userOf({ bkg: bkg.root });
    expect((await user.fetch({ stations: 'all' })).files).toEqual([join(user.cache, 'observations/2020-01-01', NAME)]);
    expect(existsSync(join(user.home, NAME))).toBe(false);
  });
});

describe('CDDIS', () => {
  const FOLDER = 'data/daily/2020/001/20o/';
  const withNetrc = (text) => {
    writeFileSync(process.env.NETRC, text);
    onTestFinished(() => writeFileSync(process.env.NETRC, ''));
  };

  it('refuses a sound file whose checksum is not the published one', async () => {
    const cddis = await httpServer({
      [FOLDER + NAME]: BYTES,
      [`${FOLDER}SHA512SUMS`]: `${digest('sha512', 'other')}  ${NAME}\n`,
    });
    const user = userOf({ cddis: { root: cddis.root, login: null } });
    expect((await user.fetch(BRUX)).warnings[0]).toMatch(/checksum is not the archive's/);
    cddis.files[`${FOLDER}SHA512SUMS`] = `${digest('sha512', BYTES)}  ${NAME}\n`;
    expect((await user.fetch(BRUX)).files).toHaveLength(1);
  });

  it('stops after a refused login and says what to write', async () => {
    withNetrc('machine 127.0.0.1 login ada password wrong');
    const { entry, login } = await earthdata({ [FOLDER + NAME]: BYTES });
    const report = await userOf({ cddis: entry }).fetch({ station: ['BRUX', 'ALIC', 'ABMF'] });
    expect(report.warnings).toEqual([expect.stringContaining('machine 127.0.0.1 login USER password PASSWORD')]);
    expect(login.requests.length).toBeLessThanOrEqual(2);
    expect(JSON.stringify(report)).not.toContain('wrong');
  });

  it('gives no password to another host that the archive redirects to', async () => {
    withNetrc('machine 127.0.0.1 login ada password "s3cret word"\ndefault login ada password other');
    const { data, login } = await earthdata({ [FOLDER + NAME]: BYTES });
    const report = await userOf({ cddis: { root: data.root, login: (await httpServer()).root } }).fetch(BRUX);
    expect(new Set([...login.requests, ...data.requests].map(({ headers }) => headers.authorization))).toEqual(
      new Set([undefined]),
    );
    expect([login.requests.length > 0, report.files]).toEqual([true, []]);
  });
});

describe('FTP', () => {
  it('resumes with REST, on one anonymous connection', async () => {
    const sopac = await ftpServer({ [`rinex/2020/001/${NAME}`]: BYTES }, { cutAt: 300 });
    const { files } = await userOf({ sopac: sopac.root }).fetch(BRUX);
    expect(sopac.reads.map(({ start }) => start)).toEqual([0, 300]);
    expect(sopac.logins.map(({ username }) => username)).toEqual(['anonymous']);
    expect(readFileSync(files[0])).toEqual(BYTES);
  });

  it('passes over a host that is down and one that lacks the day', async () => {
    const [sopac, bkg] = [await ftpServer({ 'rinex/readme': 'x' }), await bkgThat()];
    const report = await userOf({ ign: await closedRoot('ftp'), sopac: sopac.root, bkg: bkg.root }).fetch(BRUX);
    expect(report.warnings).toEqual([expect.stringMatching(/^ign was given up: it cannot be reached/)]);
    expect(report.files).toHaveLength(1);
  });
});

describe('indices', () => {
  const dst = (value) => `DST2001*01  X120   0${String(value).padStart(4).repeat(25)}\n`;
  const later = (hours) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
  };

  it('refreshes quick-look values when due, until final ones replace them', async () => {
    const kyoto = await httpServer({ 'dst_realtime/202001/dst2001.for.request': dst(-10) });
    const user = userOf({ kyoto: kyoto.root });
    const fetch = async () => {
      const [before, { files, downloaded }] = [kyoto.requests.length, await user.fetch({ what: ['indices'] })];
      return {
        text: readFileSync(files[0], 'utf8'),
        requests: kyoto.requests.length - before,
        downloads: downloaded.files,
      };
    };
    expect(await fetch()).toEqual({ text: dst(-10), requests: 3, downloads: 1 });
    later(2);
    expect(await fetch()).toEqual({ text: dst(-10), requests: 0, downloads: 0 });
    later(2);
    expect(await fetch()).toEqual({ text: dst(-10), requests: 3, downloads: 0 });
    kyoto.files['dst_realtime/202001/dst2001.for.request'] = dst(-20);
    later(4);
    expect(await fetch()).toEqual({ text: dst(-20), requests: 3, downloads: 1 });
    kyoto.files['dst_final/202001/dst2001.for.request'] = dst(-30);
    later(4);
    expect(await fetch()).toEqual({ text: dst(-30), requests: 1, downloads: 1 });
    later(10_000);
    expect(await fetch()).toEqual({ text: dst(-30), requests: 0, downloads: 0 });
  });

  it('takes the latest version of the flare catalogue', async () => {
    const path = (version) => `multi/l2/data/xrsf-l2-flrpt_science/csv/sci_xrsf-l2-flrpt_geo_y2020_v${version}.csv`;
    const text = (version) => `time,start_time,end_time,flare_id,xrsb_irrad,v${version}\n`;
    const ncei = await httpServer(Object.fromEntries(['1-0-9', '1-0-10'].map((each) => [path(each), text(each)])));
    const { files } = await userOf({ 'ncei-goes': ncei.root }).fetch({ what: ['flares'] });
    expect(readFileSync(files[0], 'utf8')).toBe(text('1-0-10'));
  });
});
