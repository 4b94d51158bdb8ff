// The notices of a method on a matrix, put in terms of the user's file: its rows and columns, counted from 1.

import { describe, describeList } from '../../core/errors.js';
import type { Notice } from '../../core/notices.js';
import { plural } from '../../io/failure.js';
import type { Samples } from './samples.js';

export function warningsOf(notices: readonly Notice[], names: Pick<Samples, 'rowName' | 'columnName'>): string[] {
  return notices.map(({ code, message, value = 0, rows = [], columns = [] }) => {
    const places = describeList([...rows.map(names.rowName), ...columns.map(names.columnName)].map(describe));
    switch (code) {
      case 'EMPTY_ROWS':
      case 'EMPTY_COLUMNS':
        return `Nothing is known of ${places}, so the result says nothing there.`;
      case 'ISOLATED_ROWS':
        return `No other row is linked to ${places}.`;
      case 'FAR_ROWS':
        return `No other row is near ${places}. Look there for a slip.`;
      case 'FILLED_HOLES':
        return `Filled ${plural(value, 'missing cell')} under ${describeList(columns.map(names.columnName).map(describe))} from similar rows.`;
      case 'FILLS_OUT_OF_BOUNDS':
        return `Under ${places}, ${plural(value, 'estimate')} ${value === 1 ? 'lies' : 'lie'} beyond a bound that every known cell keeps.`;
      case 'NO_CLEAR_RANK':
        return 'The data show no clear low rank, so the split is approximate, and errors that come in patches may be missed. If you know a bound on the rank, set the rank option.';
      case 'MOSTLY_ERRORS':
        return 'Most cells ended as errors: the data are noisy, or the fit is wrong. Compare with the default method.';
      default:
        return places ? `${message} This is about ${places}.` : message;
    }
  });
}
