// Red, green and blue hold much the same picture. An orthogonal change to one luminance and two chrominances gathers
// it in the first channel, and leaves white noise as it was. A grey image passes through all of this unchanged.

import { clone } from '../linalg/dense/copy.js';
import { combine } from '../linalg/dense/entrywise.js';
import { scoped } from '../wasm/arena.js';
import type { View } from '../wasm/view.js';

const [THIRD, HALF, SIXTH] = [3, 2, 6].map((n) => Math.sqrt(1 / n));
const OPPONENT = [
  [THIRD, THIRD, THIRD],
  [HALF, 0, -HALF],
  [SIXTH, -2 * SIXTH, SIXTH],
];

/** In place: red, green, blue → luminance and chrominances. */
export function toOpponent(channels: View[]): void {
  mix(channels, (to, from) => OPPONENT[to][from]);
}

/** In place: the way back. */
export function fromOpponent(channels: View[]): void {
  mix(channels, (to, from) => OPPONENT[from][to]);
}

function mix(channels: View[], weight: (to: number, from: number) => number): void {
  if (channels.length === 1) return;
  scoped(() => {
    const [a, b, c] = channels.map(clone);
    for (const [k, out] of channels.entries()) combine(out, weight(k, 0), a, weight(k, 1), b, weight(k, 2), c);
  });
}
