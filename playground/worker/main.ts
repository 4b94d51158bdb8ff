import { explainMemory } from '../../src/core/errors.js';
import type { Order, Reply } from './caller.js';
import * as calls from './calls.js';
import type { OnProgress } from './support.js';

/** Milliseconds between reports of progress. */
const PAUSE = 80;

const table = { ...calls } as Record<Order['name'], (request: never, onProgress: OnProgress) => unknown>;

addEventListener('message', async ({ data: { id, name, request } }: MessageEvent<Order>) => {
  const reply = (message: Reply): void => postMessage(message);
  let reported = 0;
  const onProgress: OnProgress = (progress) => {
    if (performance.now() < reported + PAUSE) return;
    reported = performance.now();
    reply({ id, progress });
  };
  try {
    reply({ id, result: await table[name](request as never, onProgress) });
  } catch (cause) {
    const error = explainMemory(cause);
    reply({ id, error: error instanceof Error ? error.message : String(error) });
  }
});
