/** A line that says what the server is doing, once a figure has waited long enough to wonder. */
import type { QueryStatus } from '../../base/progress.js';
import { element } from './dom.js';

const SHOWN_FROM_MS = 900;

export class ProgressLine {
  private readonly bar = element('progress');
  private readonly words = element('span');
  readonly box = element('p', { className: 'progress', hidden: true }, this.bar, this.words);
  private startMs = 0;
  private last = { rank: 0, ms: 0 };

  restart(): void {
    this.startMs = performance.now();
    this.box.hidden = true;
  }

  /** A figure may have several queries. The one that is furthest on speaks for it. */
  show({ isRunning, progress }: QueryStatus): void {
    const [rank, ms] = [Number(isRunning) + Number(!!progress), performance.now()];
    if (ms - this.startMs < SHOWN_FROM_MS || (rank < this.last.rank && ms - this.last.ms < SHOWN_FROM_MS)) return;
    this.last = { rank, ms };
    const step = progress ? `${progress.step}: ${progress.done} of ${progress.total}` : 'Computing';
    const seconds = Math.round((ms - this.startMs) / 1000);
    this.words.textContent = `${isRunning ? step : 'Waiting for other figures'} (${seconds} s)`;
    if (progress) this.bar.value = progress.done / progress.total;
    else this.bar.removeAttribute('value');
    this.box.hidden = false;
  }
}
