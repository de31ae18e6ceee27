/** A monitor goes on when the disk is full or a rename fails. It says when a kind of write fails, and when it works. */
import { messageOf } from '../base/errors.js';

export class WriteFaults {
  private readonly failing = new Set<string>();

  constructor(private readonly onNote: (text: string) => void) {}

  /** Returns whether `write` worked. `meanwhile` tells the user what follows from a failure. */
  attempt(what: string, meanwhile: string, write: () => void): boolean {
    try {
      write();
    } catch (error) {
      if (!(error instanceof Error && 'code' in error)) throw error;
      this.failed(what, meanwhile, error);
      return false;
    }
    this.worked(what);
    return true;
  }

  failed(what: string, meanwhile: string, error: unknown): void {
    if (!this.failing.has(what)) this.onNote(`warning: ${what} cannot be written (${messageOf(error)}); ${meanwhile}`);
    this.failing.add(what);
  }

  worked(what: string): void {
    if (this.failing.delete(what)) this.onNote(`${what} can be written again`);
  }
}
