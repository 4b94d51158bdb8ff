import type { Matrix } from '../../core/matrix.js';
import { copy } from '../../linalg/dense/copy.js';
import { multiply } from '../../linalg/dense/multiply.js';
import { normalizeRows } from '../../linalg/dense/rows.js';
import { fromMatrix, toMatrix } from '../../linalg/dense/transfer.js';
import { lloyd, nearestLabels } from '../../stats/k-means/lloyd.js';
import { allocate, scoped } from '../../wasm/arena.js';
import type { View } from '../../wasm/view.js';
import { type Coder, forEachBlock } from './coder.js';
import { addLinks, embed, spectralMap } from './links.js';
import { type Era, type Fitted, type Stream, stack } from './stream.js';

/** Turns codes into labels. It is drawn from the part of a stream that does not grow, so the history plays no part. */
export class Labeller {
  readonly coder: Coder;
  private readonly eras: Era[];
  private readonly map: Matrix;
  private readonly centres: Matrix;

  constructor({ settings, sample, arrivals }: Stream, { coder, eras, earlier, links }: Fitted) {
    const { clusters, seed } = settings;
    this.coder = coder;
    this.eras = eras;
    [this.map, this.centres] = scoped(() => {
      const Y = allocate(sample.length, coder.atoms.rows);
      coder.encode(stack(sample), (block, first) => copy(Y.rowRange(first, first + block.rows), block));

      // A refit voids the links of all earlier rows. Those in the sample, coded anew, stand in for them.
      const S = links.slice();
      const standIns = [...arrivals.keys()].filter((i) => arrivals[i] < earlier);
      for (const i of standIns) addLinks(S, Y.row(i), earlier / standIns.length);

      const map = spectralMap(S, Y.cols, clusters);
      const { centres } = lloyd(embed(allocate(Y.rows, clusters), Y, map), clusters, { seed });
      return [toMatrix(map), toMatrix(centres)];
    });
  }

  /** The labels of unit rows. */
  ofRows(Z: View): Int32Array {
    const labels = new Int32Array(Z.rows);
    this.coder.encode(Z, (Y, first) => labels.set(this.ofCodes(Y), first));
    return labels;
  }

  /** The labels of the whole history. Codes of different dictionaries cannot be mixed, so an old one is decoded and coded again. */
  ofHistory(): Int32Array {
    const labels = new Int32Array(this.eras.reduce((sum, { codes }) => sum + codes.rows, 0));
    let first = 0;
    for (const { atoms, codes } of this.eras) {
      forEachBlock(codes.rows, (from, to) => {
        const Y = codes.rowRange(from, to);
        labels.set(atoms === this.coder.atoms ? this.ofCodes(Y) : this.ofRows(reconstruct(Y, atoms)), first + from);
      });
      first += codes.rows;
    }
    return labels;
  }

  private ofCodes(Y: View): Int32Array {
    return nearestLabels(embed(allocate(Y.rows, this.map.rows), Y, fromMatrix(this.map)), fromMatrix(this.centres));
  }
}

function reconstruct(Y: View, atoms: Matrix): View {
  return normalizeRows(multiply(allocate(Y.rows, atoms.cols), Y, fromMatrix(atoms)));
}
