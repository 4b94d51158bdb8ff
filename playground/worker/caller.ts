// The page's end of a thread. Files are read, solved and written there, so the page never freezes.

import type { Progress } from '../../src/core/iteration.js';
import type * as calls from './calls.js';

type Calls = typeof calls;

export type Call = <Name extends keyof Calls>(
  name: Name,
  request: Parameters<Calls[Name]>[0],
) => Promise<Awaited<ReturnType<Calls[Name]>>>;

export interface Order {
  id: number;
  name: keyof Calls;
  request: unknown;
}

export type Reply = { id: number } & ({ progress: Progress } | { result: unknown } | { error: string });

interface Pending {
  resolve(result: unknown): void;
  reject(reason: unknown): void;
  onProgress(progress: Progress): void;
}

let starter: string | undefined;

export class Caller {
  private worker?: Worker;
  private readonly pending = new Map<number, Pending>();
  private calls = 0;
  private isResting = false;

  /** Calls that `signal` stops, by ending the thread: nothing else interrupts a solver. */
  under(signal: AbortSignal, onProgress: (progress: Progress) => void): Call {
    const call = async (name: Order['name'], request: unknown): Promise<unknown> => {
      signal.throwIfAborted();
      const id = this.calls++;
      const abort = (): void => this.end(signal.reason);
      signal.addEventListener('abort', abort);
      try {
        return await new Promise((resolve, reject) => {
          this.pending.set(id, { resolve, reject, onProgress });
          this.started().postMessage({ id, name, request } satisfies Order);
        });
      } finally {
        signal.removeEventListener('abort', abort);
        this.pending.delete(id);
        if (this.isResting) this.rest();
      }
    };
    return call as Call;
  }

  rest(): void {
    this.isResting = this.pending.size > 0;
    if (!this.isResting) this.end();
  }

  private started(): Worker {
    // A thread that starts from a blob is bound by the page's Content-Security-Policy. One from an address is not.
    const script = `importScripts(${JSON.stringify(new URL('worker.js', document.baseURI))})`;
    starter ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
    this.worker ??= new Worker(starter);
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = this.worker.onmessageerror = () =>
      this.end(new Error('The work stopped without a result. The tab may have run out of memory.'));
    return this.worker;
  }

  private receive(reply: Reply): void {
    const pending = this.pending.get(reply.id);
    if ('progress' in reply) pending?.onProgress(reply.progress);
    else if ('error' in reply) pending?.reject(new Error(reply.error));
    else pending?.resolve(reply.result);
  }

  private end(reason?: unknown): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(reason);
  }
}
