// Runs the ordinary `denoise`, with the fleet as its crew. That call is synchronous, so it needs a thread that may
// sleep while the workers do a pass.

import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import type { Progress } from '../../core/iteration.js';
import { denoise } from '../../image/denoise.js';
import { patchGroupTask, type TiledPass } from '../../image/groups/patch-groups.js';
import { type Crew, runInline, withCrew } from '../../linalg/tasks.js';
import { Parcel, unpack } from '../../parallel/parcel.js';
import type { ThreadMessage, ThreadStart } from './denoise.js';
import { cutStrips, type StripTallies } from './strips.js';

const port = parentPort as MessagePort;
const { args, bell } = workerData as ThreadStart;
const send = (message: ThreadMessage): void => port.postMessage(message);

function receive(): StripTallies {
  for (;;) {
    const rung = Atomics.load(bell, 0);
    const received = receiveMessageOnPort(port);
    if (received) return received.message;
    Atomics.wait(bell, 0, rung);
  }
}

const fleet: Crew = {
  size: 1,
  run<Input, Result>(...[task, input, blocks, merge]: Parameters<typeof runInline<Input, Result>>): void {
    if (task.name === patchGroupTask.name) {
      send({ strips: cutStrips(input as TiledPass) });
      for (let block = 0; block < blocks; ) for (const tile of receive()) merge(tile as Result, block++);
    } else {
      runInline(task, input, blocks, merge);
    }
  },
};

try {
  const [image, options] = unpack(args) as Parameters<typeof denoise>;
  const onProgress = (progress: Progress): void => send({ progress });
  send({ result: Parcel.ofResult(withCrew(fleet, () => denoise(image, { ...options, onProgress }))).contents });
} catch (error) {
  send({ error: Parcel.ofResult(error).contents });
}
