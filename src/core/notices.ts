/** What a notice is about. A code keeps its meaning from release to release; the message may be reworded. */
export type NoticeCode =
  /** Too few rows for the figures to be trusted. */
  | 'FEW_ROWS'
  /** Columns with no known cell. */
  | 'EMPTY_COLUMNS'
  /** No column holds numbers, categories or dates. */
  | 'NOTHING_TO_MODEL'
  /** Columns that the model was not fitted on, and carries along unread. */
  | 'UNKNOWN_COLUMNS'
  /** A repeated `value` that seems to stand for "missing". */
  | 'MISSING_MARKER'
  /** A column of new rows that is off as a whole. `value` is the factor, if it looks like another unit. */
  | 'SHIFTED_COLUMN'
  /** Fills that were kept inside the range that was seen, though their rows point beyond it. */
  | 'FILLS_AT_BOUND'
  /** Rows that repeat an earlier one in every cell. */
  | 'REPEATED_ROWS'
  /** Cells that are not what their column holds, and were left as they are. */
  | 'UNREADABLE_CELLS';

/** A warning in a form that a program can act on, or put into its own words. */
export interface Notice {
  code: NoticeCode;
  /** The same sentence as in `warnings`. */
  message: string;
  /** The rows that it is about, from 0. */
  rows?: number[];
  /** The columns that it is about, from 0. */
  columns?: number[];
  /** The number that it is about. */
  value?: number;
}

/** Reasons to doubt a result, twice over and in the same order. */
export interface Noticed {
  /** In plain words. */
  warnings: string[];
  /** For programs. */
  notices: Notice[];
}

export function noticed(notices: Notice[]): Noticed {
  return { warnings: notices.map(({ message }) => message), notices };
}
