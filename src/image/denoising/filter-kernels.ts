import { packedSize } from '../../linalg/dense/layout.js';
import { allocate, allocateLike, scoped, vectorOf } from '../../wasm/arena.js';
import { kernels } from '../../wasm/engine.js';
import type { View } from '../../wasm/view.js';

/** The lines that are filtered side by side: enough to hide the latency of the way back, and few enough for the cache. */
const LINES = 16;

/**
 * In place: along each axis, multiplies the frequency ω by 1 + w·(1 − cos ω). That is a difference from one side and
 * then from the other, so `undo` takes it back exactly. Returns x.
 */
export function sharpen(x: View, w: number, undo = false): View {
  if (w === 0) return x;
  const p = w / (1 + w + Math.sqrt(1 + 2 * w)); // w = 2p/(1 − p)²
  const passes = [x, x.T].flatMap((lines) => [1, -1].map((direction) => ({ lines, direction })));
  for (const { lines, direction } of undo ? passes.reverse() : passes) {
    const { rows, cols, rowStride, colStride } = lines;
    for (let top = 0; top < rows; top += LINES) {
      const { address } = lines.block(top, direction > 0 ? 0 : cols - 1, 1, 1);
      kernels().differenceLines(cols, direction * colStride, Math.min(LINES, rows - top), rowStride, address, p, undo);
    }
  }
  return x;
}

/** A new image of the means of 2 × 2 pixels. */
export function halved(x: View): View {
  const half = allocate(Math.ceil(x.rows / 2), Math.ceil(x.cols / 2));
  kernels().halveImage(packedSize(x) / x.cols, x.cols, x.address, half.address);
  return half;
}

/** x ← x + a·half, enlarged from the size that `halved` gives. Returns x. */
export function addDoubled(x: View, a: number, half: View): View {
  if (packedSize(half) !== Math.ceil(x.rows / 2) * Math.ceil(x.cols / 2)) throw new RangeError('Not half the image');
  kernels().addDoubled(packedSize(x) / x.cols, x.cols, a, half.address, x.address);
  return x;
}

/** A new image: at each pixel of x, the curve that is linear between these ascending places, and level beyond them. */
export function alongCurve(x: View, places: number[], heights: number[]): View {
  const out = allocateLike(x);
  scoped(() =>
    kernels().followCurve(
      packedSize(x),
      x.address,
      places.length,
      vectorOf(places).address,
      vectorOf(heights).address,
      out.address,
    ),
  );
  return out;
}
