import { describe, describeList } from './errors.js';

/** What a notice is about. A code keeps its meaning from release to release; the message may be reworded. */
export type NoticeCode =
  /** Too few rows for the figures to be trusted. */
  | 'FEW_ROWS'
  /** Columns with no known cell. */
  | 'EMPTY_COLUMNS'
  /** Columns whose known cells are all the same. */
  | 'CONSTANT_COLUMNS'
  /** Too few columns to check each other. */
  | 'FEW_COLUMNS'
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
  | 'UNREADABLE_CELLS'
  /** Columns of numbers that look like identifiers, and were left out. They are in `names` alone. */
  | 'SKIPPED_COLUMNS'
  /** Rows with no known cell. */
  | 'EMPTY_ROWS'
  /** A solver stopped short of its tolerance. */
  | 'NOT_CONVERGED'
  /** The data show no clear low rank, so the split is approximate. */
  | 'NO_CLEAR_RANK'
  /** The rank was held to `value`, to save time. */
  | 'RANK_LIMITED'
  /** Most cells ended as errors. */
  | 'MOSTLY_ERRORS'
  /** The fit is zero, or rebuilds each sample from itself, and so says nothing. */
  | 'TRIVIAL_FIT'
  /** Options that do not suit each other. */
  | 'DOUBTFUL_OPTIONS'
  /** Too few cells are known to decide some of the holes. */
  | 'UNDECIDED_HOLES'
  /** The columns fall into `value` groups that no row links. */
  | 'UNLINKED_COLUMNS'
  /** `value` fills lie beyond the bounds that their columns plainly have. */
  | 'FILLS_OUT_OF_BOUNDS'
  /** The first contrastive component misses a background's bound, or the best variance. */
  | 'INEXACT_CONTRAST'
  /** The number of clusters, `value`, is an estimate. */
  | 'ESTIMATED_CLUSTERS'
  /** The graph has `value` unconnected parts, which is not the number of clusters. */
  | 'GRAPH_PARTS'
  /** Rows that the graph links to no other. */
  | 'ISOLATED_ROWS'
  /** The user and the item of a table of events were taken by their places, in `columns`. */
  | 'GUESSED_COLUMNS'
  /** The numbers beside events were taken as counts, or as saying nothing. */
  | 'GUESSED_VALUES'
  /** Events that lack a user or an item, and were left out. */
  | 'UNNAMED_EVENTS'
  /** On held-back events, a list of the most popular items does about as well. */
  | 'NO_BETTER_THAN_POPULAR'
  /** A user that the model has not seen. */
  | 'UNKNOWN_USER'
  /** `value` items that the model has not seen, or that nobody likes. */
  | 'UNKNOWN_ITEMS'
  /** `value` items of a list are there only for being popular. */
  | 'POPULAR_FALLBACK'
  /** `value` missing cells were filled from similar rows. */
  | 'FILLED_HOLES'
  /** Rows that lie far from every other. */
  | 'FAR_ROWS'
  /** There are only `value` distinct rows, fewer than the clusters asked for. */
  | 'FEW_DISTINCT_ROWS'
  /** A square matrix was taken for a graph, and not for samples. */
  | 'TAKEN_FOR_GRAPH'
  /** Grey images, where the method relies on colour. */
  | 'GREY_IMAGES';

/** A warning in a form that a program can act on, or put into its own words. */
export interface Notice {
  code: NoticeCode;
  /** The same sentence as in `warnings`. */
  message: string;
  /** The rows that it is about, from 0. */
  rows?: number[];
  /** The columns that it is about, from 0. */
  columns?: number[];
  /** The names of those columns, if the samples were a table. */
  names?: string[];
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

/** Adds to a result's notices and to its warnings. Returns the result. */
export function warn<Result extends Noticed>(result: Result, ...notices: readonly Notice[]): Result {
  return Object.assign(result, noticed([...result.notices, ...notices]));
}

/** The fields of a notice about some columns. `all` holds every column's name, if they have any. */
export function aboutColumns(columns: number[], all?: readonly string[]): Pick<Notice, 'columns' | 'names'> {
  return all ? { columns, names: columns.map((j) => all[j]) } : { columns };
}

/** Such as `rows 3, 8` or `column "mass"`. */
export function describePlaces({ rows, columns = [], names }: Pick<Notice, 'rows' | 'columns' | 'names'>): string {
  const places = rows ?? names?.map(describe) ?? columns;
  return `${rows ? 'row' : 'column'}${places.length > 1 ? 's' : ''} ${describeList(places)}`;
}
