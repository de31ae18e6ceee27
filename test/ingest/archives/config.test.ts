import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadConfig, resolveConfig } from '../../../src/ingest/archives/config.js';
import { findLogin } from '../../../src/ingest/archives/netrc.js';
import { assertLoopback } from '../../support/archives.js';
import { scratch } from '../../support/scratch.js';

const ROOT = 'http://127.0.0.1/gnss';
const fileOf = (text) => {
  const path = join(scratch(), 'config.json');
  writeFileSync(path, text);
  return path;
};

describe('the config', () => {
  it('moves a root in one line, puts mirrors first and drops what is null', () => {
    const { archives } = resolveConfig({ archives: { bkg: ROOT, ign: null, mine: { like: 'cddis', root: ROOT } } });
    expect(archives.slice(0, 3).map(({ name }) => name)).toEqual(['mine', 'code', 'bkg']);
    expect(archives[2]).toMatchObject({
      root: `${ROOT}/`,
      files: { observations: [{ path: 'IGS/obs/{YYYY}/{DDD}/{file}' }, {}] },
    });
    expect(archives[0]).toMatchObject({ login: undefined, checksums: 'SHA512SUMS' });
    expect(archives.map(({ name }) => name)).not.toContain('ign');
  });

  it.each(['utf8', 'utf16le'] as const)('is read from %s with a byte order mark, as Windows saves it', (encoding) => {
    const text = `\ufeff{\r\n"only": true, "archives": { "bkg": "${ROOT}" } }\r\n`;
    expect(loadConfig(fileOf(Buffer.from(text, encoding))).archives).toMatchObject([{ root: `${ROOT}/` }]);
  });

  it.each([
    [{ archive: {} }, /^config: Unrecognized key: "archive"/],
    [{ archives: { bgk: ROOT } }, /archives\.bgk: expected "files", or a name .* among code, bkg/],
    [{ archives: { bkg: 'igs.example' } }, /archives\.bkg\.root: expected an address/],
    [{ archives: { bkg: { rot: ROOT } } }, /archives\.bkg: Unrecognized key: "rot"/],
    [{ archives: { mine: { like: 'bkg' } } }, /archives\.mine\.root/],
    [{ archives: { bkg: 'http://ada:pw@127.0.0.1/' } }, /no user or password/],
    [{ archives: { cddis: { login: 'http://login.invalid' } } }, /only sent over https/],
    [{ archives: { bkg: { files: { sp3: ['{YEAR}/a'] } } } }, /files\.sp3\.0\.path: expected only these fields/],
    [{ archives: { bkg: { files: { sp3: ['../a'] } } } }, /under the archive's root/],
    [{ transfer: { connections: 100 } }, /transfer\.connections/],
  ])('refuses %j', (value, message) => expect(() => resolveConfig(value)).toThrow(message));

  it('never falls back to the public hosts when the named file is absent or broken', () => {
    expect(() => loadConfig(join(scratch(), 'absent.json'))).toThrow(/absent\.json cannot be read/);
    expect(() => loadConfig(fileOf('{"only": tru'))).toThrow(/cannot be read as JSON/);
  });

  it('is refused by the test helper unless every address is loopback', () => {
    const check = (value) => () => assertLoopback(fileOf(JSON.stringify(value)));
    expect(check({ archives: { bkg: ROOT } })).toThrow(/code would be asked/);
    expect(check({ only: true, archives: { cddis: ROOT } })).toThrow(/earthdata/);
    expect(check({ only: true, archives: { bkg: ROOT } })).not.toThrow();
  });
});

it('reads .netrc', () => {
  const text =
    '# machine a login no password no\nmacdef init\nmachine a login no password no\n\nmachine A\n login ada\n password "x \\" y"\nmachine b login machine password p#1\ndefault login d password d';
  expect(['a', 'b', 'c'].map((host) => findLogin(text, host))).toEqual([
    { user: 'ada', password: 'x " y' },
    { user: 'machine', password: 'p#1' },
    undefined,
  ]);
});
