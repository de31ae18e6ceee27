/** Standard error: progress, notes and warnings. Results never go here. */
import { Presets, SingleBar } from 'cli-progress';
import type { OnProgress } from '../base/progress.js';

export const EXIT = { failed: 1, usage: 2 } as const;

/** Text from files must not carry escape sequences to a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

export function tell(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** `1 file`, `1,200 files` */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

const LOG_EVERY_MS = 5000;

function logLines(): OnProgress {
  let lastMs = Date.now();
  return ({ step, done, total }) => {
    const isDue = Date.now() - lastMs >= LOG_EVERY_MS;
    if (done === 0 || isDue) tell(`${step}: ${done}/${total}`);
    if (done === 0 || isDue) lastMs = Date.now();
  };
}

function drawBars(): OnProgress {
  let bar: SingleBar | undefined;
  return ({ step, done, total }) => {
    if (!bar) {
      const format = `${step.padEnd(24)} {bar} {value}/{total}  {duration_formatted}, {eta_formatted} left`;
      bar = new SingleBar({ format, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
      bar.start(total, 0);
    }
    bar.update(done);
    if (done < total) return;
    bar.stop();
    bar = undefined;
  };
}

/** A bar on a terminal; in a log, a line at each step and every few seconds. */
export function showProgress(): OnProgress {
  return process.stderr.isTTY ? drawBars() : logLines();
}
