// From files to pages on the real two-day network: `run`, `impact`, `prepare` and `publish`, against `gzip -dc`.
//   npm run bench -- pages [COMBINE]     COMBINE is that of `publish`, by default 0.
import { join } from 'node:path';
import { filesOfDay, gzipRun, MAIN, megabytesIn, printRuns, scratchFolder, timed } from './support/measure.js';

const files = [...filesOfDay('2020-01-01'), ...filesOfDay('2020-01-02'), ...filesOfDay('2020-01-02', 'networks')];
const [lake, site] = ['lake', 'site'].map((name) => join(scratchFolder(), name));
const COMMANDS = {
  run: [...files, '--no-serve'],
  impact: ['--from', '2020-01-02T12:00', '--to', '2020-01-02T12:40'],
  prepare: [],
  publish: ['--out', site, '--combine', process.argv[2] ?? '0'],
};

const runs = { 'gzip -dc': [1, 2, 3].map(() => gzipRun(files)) };
const megabytes = { inputs: megabytesIn(...files) };
for (const [name, args] of Object.entries(COMMANDS)) {
  runs[name] = [timed(process.execPath, MAIN, name, ...args, '--lake', lake)];
  megabytes[`lake after ${name}`] = megabytesIn(lake);
}
printRuns(runs);
console.table({ ...megabytes, site: megabytesIn(site) });
