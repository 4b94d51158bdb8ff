import type { Progress } from '../core/iteration.js';
import { describeSeconds, type TimedProgress } from '../jobs/time-left.js';

const BAR_WIDTH = 24;
const FRAME_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/**
 * A bar on standard error, if that is a terminal. The work may hold this thread, so the bar is drawn from its callback
 * and not from a timer. The cursor stays visible and no signal is caught, so Ctrl-C ends the process at once.
 */
export class ProgressBar {
  private readonly visible = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private drawnAt?: number;

  show(progress: Progress): void {
    this.draw(progress, `${progress.completed}/${progress.total}`);
  }

  showShare(progress: TimedProgress): void {
    const { completed, total, secondsLeft } = progress;
    const left = secondsLeft === undefined ? '' : `, ${describeSeconds(secondsLeft)} left`;
    this.draw(progress, `${Math.floor((100 * completed) / total)}%${left}`);
  }

  private draw({ stage, completed, total }: Progress, count: string): void {
    if (!this.visible || (this.drawnAt !== undefined && performance.now() - this.drawnAt < FRAME_MS)) return;
    this.drawnAt = performance.now();
    const bar = '█'.repeat(Math.round(BAR_WIDTH * Math.min(1, completed / total))).padEnd(BAR_WIDTH, '░');
    const line = `${bar} ${stage} ${count}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (this.drawnAt !== undefined) process.stderr.write(CLEAR_LINE);
  }
}
