// Preloaded into the command. After each step that makes a file durable or visible, it logs the step to STEP_LOG,
// then pauses for PAUSE_MS, or at step number SIGNAL_AT sends SIGNAL to its own process. Each rename first
// fails REFUSED_RENAMES times.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { STEP_LOG, SIGNAL_AT, SIGNAL = 'SIGKILL', PAUSE_MS, REFUSED_RENAMES = 0 } = process.env;
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

let renames = 0;

for (const name of ['fsyncSync', 'linkSync', 'renameSync']) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (name === 'renameSync' && ++renames % (Number(REFUSED_RENAMES) + 1) !== 0) {
      throw Object.assign(new Error('EPERM: operation not permitted, rename'), { code: 'EPERM' });
    }
    original(...args);
    if (PAUSE_MS && name !== 'fsyncSync') sleep(Number(PAUSE_MS));
    if (!STEP_LOG) return;
    fs.appendFileSync(STEP_LOG, `${name} ${args[1] ?? ''}\n`);
    if (fs.readFileSync(STEP_LOG, 'utf8').split('\n').length - 1 !== Number(SIGNAL_AT)) return;
    process.kill(process.pid, SIGNAL);
    sleep(5000);
  };
}
syncBuiltinESMExports();
