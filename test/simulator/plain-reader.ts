/** A naive reader of well-formed plain RINEX, so that these tests do not lean on the product's decoder. */

export function bodyOf(text) {
  const lines = text.replace(/\r?\n$/, '').split(/\r?\n/);
  return lines.slice(lines.findIndex((line) => line.includes('END OF HEADER')) + 1).map((line) => line.trimEnd());
}

const number = (text) => (text.trim() === '' ? NaN : Number(text));

function readTypes(text, version) {
  const label = version === 2 ? '# / TYPES OF OBSERV' : 'SYS / # / OBS TYPES';
  const types = {};
  let system = 'G';
  for (const line of text.split('\n').filter((line) => line.slice(60).startsWith(label))) {
    if (line[0] !== ' ') system = line[0];
    (types[system] ??= []).push(...line.slice(6, 60).trim().split(/ +/));
  }
  return version === 2 ? { G: types.G, R: types.G, E: types.G, S: types.G } : types;
}

function readRecord(satellite, text, count) {
  const column = (from, to) => Array.from({ length: count }, (_, i) => number(text.slice(16 * i + from, 16 * i + to)));
  return { satellite, values: column(0, 14), lli: column(14, 15), ssi: column(15, 16) };
}

export function readPlain(text) {
  const version = Math.floor(Number(text.slice(0, 9)));
  const types = readTypes(text, version);
  const lines = bodyOf(text);
  const epochs = [];
  let at = 0;
  const join = (count, from, width) =>
    Array.from({ length: count }, () => (lines[at++] ?? '').slice(from, from + width).padEnd(width)).join('');
  while (at < lines.length) {
    const line = lines[at];
    const end = version === 2 ? 32 : 35;
    const [year, month, date, hour, minute, second] = line
      .slice(1, end - 6)
      .trim()
      .split(/ +/)
      .map(Number);
    const count = Number(line.slice(end - 3, end));
    const names = join(version === 2 ? Math.max(1, Math.ceil(count / 12)) : 1, 32, 36);
    const records = Array.from({ length: count }, (_, i) => {
      const satellite = version === 2 ? names.slice(3 * i, 3 * i + 3) : lines[at].slice(0, 3);
      const { length } = types[satellite[0]];
      return readRecord(satellite, version === 2 ? join(Math.ceil(length / 5), 0, 80) : join(1, 3, 999), length);
    });
    epochs.push({
      day: Date.UTC(year < 80 ? year + 2000 : year, month - 1, date) / 86_400_000,
      ticks: Math.round((hour * 3600 + minute * 60 + second) * 1e7),
      flag: Number(line[end - 4]),
      clockOffsetS: number(line.slice(version === 2 ? 68 : 41)),
      records,
    });
  }
  return { version, types, epochs };
}
