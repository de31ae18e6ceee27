// Compares a decoded log with what RTKLIB's convbin makes of it. The RINEX is read here, by columns.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const KINDS = { C: 'code', L: 'phase', D: 'doppler', S: 'snr' };

/** `values` maps `TIME_MS SATELLITE SIGNAL KIND` to a number, with `slip` for bit 0 of the LLI. */
export function convbin(path, format, day, folder) {
  const [obs, nav] = ['out.obs', 'out.nav'].map((name) => join(folder, name));
  const time = ['-tr', new Date(day * 86_400_000).toISOString().slice(0, 10).replaceAll('-', '/'), '12:00:00'];
  const flags = ['-r', format, '-f', '7', '-od', '-os', ...time, '-o', obs, '-n', nav, '-s', join(folder, 'out.sbs')];
  execFileSync('convbin', [...flags, path], { stdio: 'ignore' });
  const values = new Map();
  const [header, body = ''] = existsSync(obs) ? readFileSync(obs, 'latin1').split(/END OF HEADER.*\n/) : [''];
  const types = {};
  let system, ms;
  for (const line of header.split('\n').filter((each) => each.includes('OBS TYPES'))) {
    if (line[0] !== ' ') types[(system = line[0])] = [];
    types[system].push(...line.slice(7, 60).trim().split(/ +/));
  }
  for (const line of body.split('\n')) {
    if (line[0] === '>') {
      const [year, month, date, hour, minute, second] = line.slice(1).trim().split(/ +/).map(Number);
      ms = Date.UTC(year, month - 1, date, hour, minute) + Math.round(second * 1000);
    }
    if (!/^[A-Z]\d\d/.test(line)) continue;
    types[line[0]].forEach((type, at) => {
      const field = line.slice(3 + 16 * at, 19 + 16 * at);
      if (!field.slice(0, 14).trim()) return;
      const key = `${ms} ${line.slice(0, 3)} ${type.slice(1)}`;
      values.set(`${key} ${KINDS[type[0]]}`, Number(field.slice(0, 14)));
      if (type[0] === 'L') values.set(`${key} slip`, Number(field[14] ?? 0) & 1);
    });
  }
  return { values, navigation: existsSync(nav) ? readFileSync(nav) : undefined };
}

export function valuesOf(segments) {
  const values = new Map();
  for (const { epochs, tracks } of segments) {
    for (const track of tracks) {
      track.epoch.forEach((place, row) => {
        const key = `${epochs[place].day * 86_400_000 + epochs[place].ticks / 1e4} ${track.satellite} ${track.signal}`;
        for (const kind of Object.values(KINDS)) {
          if (!Number.isNaN(track[kind][row])) values.set(`${key} ${kind}`, track[kind][row]);
        }
        if (!Number.isNaN(track.phase[row])) values.set(`${key} slip`, track.lli[row] === 255 ? 0 : track.lli[row] & 1);
      });
    }
  }
  return values;
}

/** Every key of either side, under one of: equal, rounding (0.001), differs, ours, theirs. */
export function compare(ours, theirs) {
  const classes = { equal: [], rounding: [], differs: [], ours: [], theirs: [] };
  for (const [key, value] of ours) {
    const away = Math.abs(value - theirs.get(key));
    classes[!theirs.has(key) ? 'ours' : away < 1e-5 ? 'equal' : away < 0.0011 ? 'rounding' : 'differs'].push(key);
  }
  for (const key of theirs.keys()) if (!ours.has(key)) classes.theirs.push(key);
  return classes;
}

/** The flags that differ, apart from those on a signal's first phase, which convbin always flags. */
export function laterFlags(differs, theirs) {
  const firsts = new Map([...theirs.keys()].reverse().map((key) => [key.slice(key.indexOf(' ')), key]));
  return differs.filter((key) => key.endsWith('slip') && firsts.get(key.slice(key.indexOf(' '))) !== key);
}
