import { candidateTask } from '../../cluster/auto/candidates.js';
import { ridgeCutTask, ridgePeaksTask } from '../../cluster/ridge/ridge-graph.js';
import { neighborsTask } from '../../graph/neighbors/search.js';
import { patchGroupTask } from '../../image/groups/patch-groups.js';
import { dropoutTask } from '../../linalg/coding/dropout.js';
import { lassoTask } from '../../linalg/coding/lasso.js';
import { ompTask } from '../../linalg/coding/omp.js';
import { ridgeTask } from '../../linalg/coding/ridge.js';
import { stripTask } from '../../linalg/dense/multiply.js';
import { sumTask } from '../../linalg/dense/strassen.js';
import { narrowStripTask } from '../../linalg/narrow/multiply.js';
import { thinStripTask } from '../../linalg/narrow/thin.js';
import { fitRowsTask } from '../../linalg/sparse/factors.js';
import type { Task } from '../../linalg/tasks.js';
import { momentsTask } from '../../stats/covariance.js';
import { judgeTask } from '../../tables/model/judge.js';

/** The tasks that helpers know. A test checks that none is left out. */
// biome-ignore format: one task a line
export const TASKS: readonly Task<never, unknown>[] = [
  stripTask,
  sumTask,
  narrowStripTask,
  thinStripTask,
  fitRowsTask,
  momentsTask,
  lassoTask,
  ompTask,
  ridgeTask,
  judgeTask,
  patchGroupTask,
  dropoutTask,
  candidateTask,
  neighborsTask,
  ridgePeaksTask,
  ridgeCutTask,
];
