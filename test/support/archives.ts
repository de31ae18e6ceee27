/** Runs `fetch` and `study`, only ever against loopback, with none of the machine's proxies, logins or cache. */
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { loadConfig } from '../../src/ingest/archives/config.js';
import { fetchFiles } from '../../src/ingest/archives/fetcher.js';
import { MAIN, slipscope, startServing } from './cli.js';
import { handMadeRinex } from './hand-made.js';
import { scratch } from './scratch.js';

for (const name of Object.keys(process.env))
  if (/_proxy$|^SLIPSCOPE_(CONFIG|CACHE|LAKE)$/i.test(name)) delete process.env[name];
process.env.NETRC = join(scratch(), 'absent');

export function assertLoopback(configPath) {
  for (const { name, root, login } of loadConfig(configPath).archives) {
    for (const address of [root, login ?? root]) {
      if (new URL(address).hostname !== '127.0.0.1') throw new Error(`${name} would be asked at ${address}`);
    }
  }
}

/** A user with a config file, a cache and a lake of their own. */
export function userOf(archives, { transfer = {}, netrc = '', env = {} } = {}) {
  const home = scratch();
  const [config, cache, lake] = ['config.json', 'cache', 'lake'].map((name) => join(home, name));
  writeFileSync(config, JSON.stringify({ only: true, archives, transfer: { backoffS: 0.01, ...transfer } }));
  writeFileSync(join(home, '.netrc'), netrc);
  assertLoopback(config);
  const own = {
    HOME: home,
    NETRC: join(home, '.netrc'),
    SLIPSCOPE_CONFIG: config,
    SLIPSCOPE_CACHE: cache,
    SLIPSCOPE_LAKE: lake,
  };
  const options = { env: { ...process.env, ...env, ...own } };
  const words = (line) => line.split(' ');
  return {
    ...{ home, cache, lake },
    fetch: (request) => fetchFiles({ day: ['2020-01-01'], what: ['observations'], ...request, config, cache, lake }),
    run: (line) => slipscope(words(line), options),
    serve: (line) => startServing(words(line), options),
    start: (line) => spawn(process.execPath, [MAIN, ...words(line)], { ...options, stdio: 'ignore' }),
    /** Hidden files too. */
    held: (day = '2020-01-01') => {
      const folder = join(cache, 'observations', day);
      return existsSync(folder) ? readdirSync(folder).filter((name) => !name.endsWith('.json')) : [];
    },
  };
}

/** A small gzipped observation file. `seed` changes its values. */
export function observations(station, day = '2020-01-01', seed = 0) {
  const epoch = (minute) => [
    `00:${String(minute).padStart(2, '0')}:00`,
    { G01: [2e7 + 1e5 * Math.sin(minute + seed)] },
  ];
  const epochs = Object.fromEntries(Array.from({ length: 60 }, (_, minute) => epoch(minute)));
  return gzipSync(handMadeRinex({ station, day, types: ['C1C'], epochs }));
}

/** BKG's files for a day of 2020 or another year, by their short names. */
export function bkgDay(codes, day = '2020-01-01', ordinal = '001') {
  const path = (code) =>
    `IGS/obs/${day.slice(0, 4)}/${ordinal}/${code.toLowerCase()}${ordinal}0.${day.slice(2, 4)}o.gz`;
  return Object.fromEntries(codes.map((code) => [path(code), observations(code, day)]));
}
