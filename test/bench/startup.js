// How long the command takes to answer, beside Node doing nothing.
import { MAIN, printVerdict, timed } from './support/measure.js';

const ROUNDS = 10;
const COMMANDS = {
  'node -e 0': ['-e', '0'],
  'slipscope --help': [MAIN, '--help'],
  'slipscope ingest --help': [MAIN, 'ingest', '--help'],
  'slipscope slips --help': [MAIN, 'slips', '--help'],
};

const rows = {};
for (const [name, args] of Object.entries(COMMANDS)) {
  const runs = Array.from({ length: ROUNDS }, () => timed(process.execPath, ...args));
  const least = (key) => Math.round(Math.min(...runs.map((run) => run[key])));
  rows[name] = { 'wall ms': least('wallMs'), 'CPU ms': least('cpuMs'), 'peak MB': least('peakMb') };
}
console.table(rows);
printVerdict('--help, in ms', rows['slipscope --help']['wall ms'], 150);
