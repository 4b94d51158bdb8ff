import { getIndex } from '../access';

/** Degrees of freedom of every component. `studentLanes` has this number's power written out. */
export const NU: f64 = 8;
/** A Student's scale, squared, over its variance: ¾, and a little less measures better. */
export const SCALE_SHARE: f64 = 0.7;
/** The logarithm of a weight of nothing. */
export const NEVER: f64 = -1e30;

/**
 * The variables of a row: numbers, then categories. A category's cell holds its level, counted through all categories.
 * The first `shifting` levels move the numbers' means, and so have coordinates after the numbers'.
 * In memory the fields are followed by each category's first level, and then by the count of all levels.
 */
@unmanaged
export class Shape {
  numbers: i32 = 0;
  categories: i32 = 0;
  shifting: i32 = 0;

  get variables(): i32 {
    return this.numbers + this.categories;
  }

  get coordinates(): i32 {
    return this.numbers + this.shifting;
  }

  get levels(): i32 {
    return this.firstLevel(this.categories);
  }

  firstLevel(category: i32): i32 {
    return getIndex(changetype<usize>(this), 3 + category);
  }

  /** A row of input: its variables, then the variance that rounding adds to each number. */
  get rowSize(): i32 {
    return this.variables + this.numbers;
  }

  /** A component as it is stored: log weight, means, levels' probabilities, and the precision's lower triangle. */
  get componentSize(): i32 {
    return 1 + this.numbers + this.levels + (this.numbers * (this.numbers + 1)) / 2;
  }

  /** An opinion of a row: the numbers' densities, centres and deviations, the levels' probabilities, the row's misfit. */
  get opinionSize(): i32 {
    return 3 * this.numbers + this.levels + 1;
  }
}

export function shapeAt(address: usize): Shape {
  return changetype<Shape>(address);
}
