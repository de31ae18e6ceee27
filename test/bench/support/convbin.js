// RTKLIB's convbin as a rival. It reads neither gzip nor Hatanaka by itself, so it is given plain RINEX, made untimed.
import { spawnSync } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { openBytes } from '../../../dist/base/bytes/open.js';
import { linePieces } from '../../../dist/base/bytes/pieces.js';
import { Warnings } from '../../../dist/base/problems.js';
import { NO_FLAG, OBSERVABLES } from '../../../dist/gnss/observations/track.js';
import { decodeObservations } from '../../../dist/ingest/formats/observations/decode.js';
import { timed } from './measure.js';

const KINDS = 'CLDS';
const flag = (value) => (value === NO_FLAG ? ' ' : value);
const record = (text, label) => `${text.padEnd(60)}${label}\n`;

function* headerLines(types) {
  yield record('     3.04           OBSERVATION DATA    M', 'RINEX VERSION / TYPE');
  for (const [system, list] of types) {
    for (let at = 0; at < list.length; at += 13) {
      const start = at === 0 ? system + String(list.length).padStart(5) : '      ';
      yield record(`${start} ${list.slice(at, at + 13).join(' ')}`, 'SYS / # / OBS TYPES');
    }
  }
  yield record('', 'END OF HEADER');
}

function* plainLines({ epochs, tracks }) {
  const types = new Map(tracks.map(({ satellite }) => [satellite[0], []]));
  const records = epochs.map(() => new Map());
  for (const track of tracks) {
    const list = types.get(track.satellite[0]);
    OBSERVABLES.forEach((name, kind) => {
      const type = KINDS[kind] + track.signal;
      track[name].forEach((value, row) => {
        if (Number.isNaN(value)) return;
        if (!list.includes(type)) list.push(type);
        const ofEpoch = records[track.epoch[row]];
        if (!ofEpoch.has(track.satellite)) ofEpoch.set(track.satellite, []);
        const flags = name === 'phase' ? `${flag(track.lli[row])}${flag(track.ssi[row])}` : '  ';
        ofEpoch.get(track.satellite)[list.indexOf(type)] = value.toFixed(3).padStart(14) + flags;
      });
    });
  }
  yield* headerLines(types);
  for (const [index, { day, ticks }] of epochs.entries()) {
    const minute = new Date(day * 86_400_000 + ticks / 1e4).toISOString().slice(0, 16).replace(/\D/g, ' ');
    const seconds = ((ticks % 6e8) / 1e7).toFixed(7).padStart(11);
    const lines = [...records[index]].map(
      ([name, fields]) => name + Array.from(fields, (f = ' '.repeat(16)) => f).join(''),
    );
    yield `> ${minute}${seconds}  0${String(lines.length).padStart(3)}\n${lines.map((line) => `${line.trimEnd()}\n`).join('')}`;
  }
}

/** A function that times convbin reading the file's observations and writing them as RINEX 3; undefined without it. */
export async function convbinOn(path, folder) {
  if (spawnSync('convbin', ['-h']).error) return void console.log('convbin is skipped: install the package rtklib.');
  const warnings = new Warnings();
  const { segments } = await decodeObservations(linePieces(openBytes(path, warnings)), warnings);
  const plain = join(folder, 'plain.rnx');
  await pipeline(plainLines(segments[0]), createWriteStream(plain));
  return () => timed('convbin', '-r', 'rinex', '-v', '3.04', '-od', '-os', '-o', join(folder, 'convbin.obs'), plain);
}
