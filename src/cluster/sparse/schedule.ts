import { Iteration, type IterationOptions } from '../../core/iteration.js';

/**
 * The loop of a method that is defined by a number of iterations, and is not meant to run to a fixed point.
 * Running that many is success; only a `maxIterations` that cuts them short is reported.
 */
export class Schedule extends Iteration {
  private readonly length: number;

  constructor(stage: string, options: IterationOptions, defaults: { tolerance: number; maxIterations: number }) {
    super(stage, options, defaults);
    this.length = Math.max(defaults.maxIterations, this.maxIterations);
  }

  override continues(residual: number): boolean {
    return super.continues(residual, residual <= this.tolerance || (this.count + 1 >= this.length && 'schedule'));
  }
}
