// A stream's state in a file that is whole at every moment, whatever stops the process or the machine.

import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failedTo, finalPath, statOf } from './files.js';
import { printWarning } from './terminal.js';

interface Counted {
  readonly samples: number;
  toJSON(): object;
}

export class Checkpoint {
  private readonly timer: NodeJS.Timeout;
  private saved?: number;
  private failing = false;

  /** Saves `current()` every so many seconds, and when the process exits early. */
  constructor(
    private readonly path: string,
    private readonly current: () => Counted | undefined,
    seconds: number,
  ) {
    this.saved = current()?.samples;
    // A longer delay would be taken for a millisecond.
    this.timer = setInterval(this.tryToSave, Math.min(1000 * seconds, 2 ** 31 - 1)).unref();
    process.once('exit', this.tryToSave);
  }

  /** Saves for the last time. */
  close(): void {
    clearInterval(this.timer);
    process.off('exit', this.tryToSave);
    this.save();
  }

  /** A full disk must not end the watch. */
  private readonly tryToSave = (): void => {
    try {
      this.save();
      this.failing = false;
    } catch (error) {
      if (!this.failing) printWarning((error as Error).message);
      this.failing = true;
    }
  };

  /** It does not yield, so neither a row nor a signal can come in between. */
  private save(): void {
    const state = this.current();
    if (!state || state.samples === this.saved) return;
    let temporary: string | undefined;
    try {
      const final = finalPath(this.path);
      temporary = join(dirname(final), `.lowrank-${randomUUID()}.tmp`);
      writeFileSync(temporary, `${JSON.stringify(state)}\n`, { flag: 'wx', mode: statOf(final)?.mode, flush: true });
      renameSync(temporary, final);
      this.saved = state.samples;
    } catch (cause) {
      if (temporary) rmSync(temporary, { force: true });
      throw failedTo(`write ${this.path}`, cause);
    }
  }
}
