// BullMQ and its Redis client are optional peers, loaded on first use.

import type { Redis } from 'ioredis';
import { LowRankError } from '../core/errors.js';

export interface Connection {
  bullmq: typeof import('bullmq');
  client: Redis;
  /** The host and port, without the password that the URL may hold. */
  address: string;
}

const RETRY_MS = 1000;

/** How long Redis may stay silent. One that is frozen keeps its connections open, so no error would ever come. */
const PATIENCE_MS = 30_000;

/** Fails at once if Redis is not there. Later, a command outlasts an outage: see `answer` for a bound. */
export async function connectRedis(url: unknown): Promise<Connection> {
  const address = addressOf(url);
  const [bullmq, Client] = await loadPeers();
  let connected = false;
  let fault: unknown;
  const client = new Client(url as string, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (connected ? RETRY_MS : null),
  });
  // `connect` says only that the connection closed. The event says why.
  client.on('error', (error) => {
    fault ??= error;
  });
  const connecting = client.connect().catch((error) => Promise.reject(fault ?? error));
  await answer(connecting, address).catch((error) => {
    client.disconnect();
    throw error;
  });
  connected = true;
  return { bullmq, client, address };
}

/** Waits for a request, but no longer than `patience` milliseconds, and not once the signal has come. */
export function answer<Answer>(
  request: Promise<Answer>,
  address: string,
  { signal, patience = PATIENCE_MS }: { signal?: AbortSignal; patience?: number } = {},
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const settle = (outcome: () => void): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      outcome();
    };
    const fail = (cause: unknown): void => settle(() => reject(unavailable(address, cause)));
    const abort = (): void => settle(() => reject(signal?.reason));
    const timer = setTimeout(() => fail(new Error(`it has not answered for ${patience / 1000} seconds`)), patience);
    signal?.addEventListener('abort', abort);
    request.then((value) => settle(() => resolve(value)), fail);
    if (signal?.aborted) abort();
  });
}

/** The client remembers which scripts it has sent on a connection. After SCRIPT FLUSH, only a new one sets it right. */
export function reconnect({ client }: Connection): Promise<void> {
  return new Promise((resolve) => client.once('ready', resolve).disconnect(true));
}

function unavailable(address: string, cause: unknown): LowRankError {
  const { message, code } = cause as NodeJS.ErrnoException;
  return new LowRankError('QUEUE_UNAVAILABLE', `Cannot use Redis at ${address}: ${message || code}`, { cause });
}

/** Given less than a host, the client would try one of its own choosing. */
function addressOf(url: unknown): string {
  const parsed = typeof url === 'string' && /^rediss?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname) return parsed.host;
  throw new LowRankError(
    'INVALID_OPTION',
    'Set the redis option to a URL like redis://host:port, or rediss:// for TLS.',
  );
}

async function loadPeers(): Promise<[Connection['bullmq'], typeof Redis]> {
  try {
    const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
    // In its older releases, the client has no name of its own among the exports.
    return [bullmq, ioredis.Redis ?? ioredis.default];
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).code?.endsWith('MODULE_NOT_FOUND')) throw cause;
    throw new LowRankError(
      'QUEUE_UNAVAILABLE',
      'Work on many machines needs two more packages. Run: npm install bullmq ioredis',
      { cause },
    );
  }
}
