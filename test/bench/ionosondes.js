// foF2 from NeQuick G, adapted to global maps and not, against three ionosondes. Usage: node test/bench/ionosondes.js
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { correctHf, ingest } from '../../dist/index.js';

const reference = join(process.env.SLIPSCOPE_CORPUS ?? '../shared', 'data/reference');
const lake = mkdtempSync(join(tmpdir(), 'slipscope-bench-'));
process.once('exit', () => rmSync(lake, { recursive: true }));

const DAYS = ['2019-04-03', '2019-04-05'];
const MIN_CONFIDENCE = 70;
const HALF_WINDOW_MS = 15 * 60_000;

const filesIn = (folder, pattern) =>
  readdirSync(join(reference, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(reference, folder, name));

function readIonosonde(path) {
  const text = String(gunzipSync(readFileSync(path)));
  const [, latitude, longitude, name] = /GEO (\S+)N (\S+)E, URSI-Code \S+ (.*)/.exec(text);
  const soundings = [...text.matchAll(/^(2019\S+) +(\S+) +([\d.]+)/gm)]
    .filter(([, , confidence]) => Number(confidence) >= MIN_CONFIDENCE)
    .map(([, time, , megahertz]) => ({ ms: Date.parse(time), megahertz: Number(megahertz) }));
  return { name, latitude, longitude, soundings };
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function medianNear(soundings, ms) {
  const near = soundings.filter((each) => each.ms >= ms - HALF_WINDOW_MS && each.ms < ms + HALF_WINDOW_MS);
  const sorted = near.map(({ megahertz }) => megahertz).sort((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

function report(label, pairs) {
  const cells = ['unadapted_fof2_mhz', 'fof2_mhz'].flatMap((name) => {
    const errors = pairs.map((row) => row[name] - row.sounded);
    return [mean(errors), Math.sqrt(mean(errors.map((error) => error ** 2)))].map((value) => value.toFixed(2));
  });
  console.log(`| ${[label, pairs.length, ...cells].join(' | ')} |`);
}

const inputs = [...filesIn('models', /igrf|ccir|modip/), ...filesIn('ionosonde', /19i/), ...filesIn('.', /SW-All/)];
await ingest(inputs, { lake });
console.log('| Soundings | n | Unadapted bias | RMS | Adapted bias | RMS |\n|-|-|-|-|-|-|');
const all = [];
for (const { name, latitude, longitude, soundings } of filesIn('ionosonde', /txt\.gz$/).map(readIonosonde)) {
  for (const day of DAYS) {
    const { rows } = await correctHf({ lake, latitude, longitude, day, step: '30m', timeScale: 'utc' });
    const sounded = rows.map((row) => ({ ...row, sounded: medianNear(soundings, Date.parse(`${row.time}Z`)) }));
    const pairs = sounded.filter((row) => row.sounded > 0 && row.fof2_mhz !== null);
    report(`${name}, ${day}`, pairs);
    all.push(...pairs);
    const unfitted = rows.filter((row) => row.fof2_mhz === null).length;
    console.error(`F10.7 ${rows[0].f107_sfu} sfu; ${unfitted} of ${rows.length} times have no level`);
  }
}
const isDay = ({ time, longitude }) =>
  Math.abs(((new Date(`${time}Z`).getTime() / 3.6e6 + longitude / 15) % 24) - 12) < 6;
report('All', all);
report('06 to 18 local time', all.filter(isDay));
report(
  '18 to 06 local time',
  all.filter((row) => !isDay(row)),
);
