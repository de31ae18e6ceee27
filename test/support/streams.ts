import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { describe, onTestFinished, vi } from 'vitest';
import { MAIN } from './cli.js';

const isOnPath = (name) => (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));

/** A suite that needs other programs. Without them it is skipped and says so. */
export function describeWith(programs, name, suite) {
  const absent = programs.filter((program) => !isOnPath(program)).join(', ');
  if (!absent) return describe(name, suite);
  if (process.env.CI === 'true') throw new Error(`No ${absent} on PATH; .ci/run lists the packages.`);
  process.stderr.write(`Skipped "${name}": no ${absent} on PATH.\n`);
  return describe.skip(name, suite);
}

export const until = (check) => vi.waitUntil(check, { timeout: 240_000, interval: 50 });

/** A process that is ended with the test. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  const run = { child, stdout: '', stderr: '', exited: new Promise((done) => child.once('close', done)) };
  child.stdout.on('data', (text) => (run.stdout += text));
  child.stderr.on('data', (text) => (run.stderr += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return run;
}

export const startMonitor = (args, options = {}) => start(process.execPath, [MAIN, 'monitor', ...args], options);

export async function listening(server) {
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  onTestFinished(() => void server.close());
  return server.address().port;
}

export async function freePort() {
  const server = createServer();
  const port = await listening(server);
  await new Promise((done) => server.close(done));
  return port;
}

const bitsOf = (fields) =>
  fields.map(([width, value]) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0')).join('');

/** Fields are `[width, value]`. The CRC is by long division, bit by bit. */
export function rtcmFrame(fields) {
  const body = bitsOf(fields).padEnd(8 * Math.ceil(bitsOf(fields).length / 8), '0');
  const bits =
    bitsOf([
      [8, 0xd3],
      [16, body.length / 8],
    ]) + body;
  let rest = 0;
  for (const bit of bits + '0'.repeat(24)) {
    rest = (rest << 1) | Number(bit);
    if (rest & 0x1000000) rest ^= 0x1864cfb;
  }
  return Buffer.from((bits + bitsOf([[24, rest]])).match(/.{8}/g).map((byte) => parseInt(byte, 2)));
}

/** G05 on 1C, at 70.5 ms and 45 dB-Hz. */
export function msm4(ofWeekS, { lock = 15, half = 0, code = 0, type = 1074, station = 0, signal = 2 } = {}) {
  const head = [
    [12, type],
    [12, station],
    [30, ofWeekS * 1000],
    [19, 0],
    [64, 1n << 59n],
    [32, 2 ** (32 - signal)],
    [1, 1],
  ];
  return rtcmFrame([...head, [8, 70], [10, 512], [15, code], [22, 0], [4, lock], [1, half], [6, 45]]);
}

/** Epochs at 1 Hz from `first` seconds into Wednesday, which `--date 2020-01-01` is. */
export const seconds = (first, count) =>
  Buffer.concat(Array.from({ length: count }, (_, at) => msm4(3 * 86_400 + first + at)));

export const epochsOf = (events) => events.flatMap(({ epoch }) => epoch ?? []);
export const decodeAll = (decoder, ...chunks) => [
  ...chunks.flatMap((chunk) => decoder.push(chunk)),
  ...decoder.flush(),
];
