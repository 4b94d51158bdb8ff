import { cholesky, eigh, type Matrix, matmul, qr, solve, svd } from 'lowrank/linalg';
import * as ml from 'ml-matrix';
import { gaussian } from '../support/data.js';
import { printTable, time, timeOnce } from '../support/measure.js';

/** A general matrix, a positive definite one, and a right-hand side, each in the library's own type. */
interface Inputs<M> {
  a: M;
  s: M;
  b: M;
}

interface Contest {
  ours(inputs: Inputs<Matrix>): unknown;
  rival(inputs: Inputs<ml.Matrix>): unknown;
}

// ml-matrix forms some factors in getters, so each is asked for everything that lowrank returns.
const CONTESTS: Record<string, Contest> = {
  qr: {
    ours: ({ a }) => qr(a),
    rival: ({ a }) => {
      const { orthogonalMatrix, upperTriangularMatrix } = new ml.QrDecomposition(a);
      return [orthogonalMatrix, upperTriangularMatrix];
    },
  },
  cholesky: {
    ours: ({ s }) => cholesky(s),
    rival: ({ s }) => new ml.CholeskyDecomposition(s).lowerTriangularMatrix,
  },
  solve: { ours: ({ a, b }) => solve(a, b), rival: ({ a, b }) => ml.solve(a, b) },
  eigh: {
    ours: ({ s }) => eigh(s),
    rival: ({ s }) => new ml.EigenvalueDecomposition(s, { assumeSymmetric: true }).eigenvectorMatrix,
  },
  svd: { ours: ({ a }) => svd(a), rival: ({ a }) => new ml.SingularValueDecomposition(a) },
};

const ORDERS = [8, 64, 512, 1024];
/** From this order on ml-matrix is timed once. The smaller orders have warmed it up. */
const SLOW = 512;

const toRival = (x: Matrix): ml.Matrix => new ml.Matrix(x.toArray());

function positiveDefinite(a: Matrix): Matrix {
  const n = a.rows;
  const s = matmul(a, { data: a.data, shape: [n, n], stride: [1, n] });
  for (let i = 0; i < n; i++) s.data[i * (n + 1)] += n;
  return s;
}

for (const n of ORDERS) {
  const a = gaussian(n, n);
  const inputs = { a, s: positiveDefinite(a), b: gaussian(n, 1, 2) };
  const rivalInputs = { a: toRival(a), s: toRival(inputs.s), b: toRival(inputs.b) };
  printTable(
    Object.entries(CONTESTS).map(([name, contest]) => {
      const ours = time(() => contest.ours(inputs));
      const callRival = (): unknown => contest.rival(rivalInputs);
      const rival = n < SLOW ? time(callRival) : timeOnce(callRival).ms;
      return {
        [`n = ${n}`]: name,
        'lowrank, ms': ours,
        'ml-matrix, ms': rival,
        'ml-matrix / lowrank': rival / ours,
      };
    }),
  );
}
