// `Math.exp`, `Math.log`, `Math.pow` and `**` round differently from engine to engine. These do not.

import { kernels } from '../../wasm/engine.js';

export function exp(x: number): number {
  return kernels().scalarExp(x);
}

export function log(x: number): number {
  return kernels().scalarLog(x);
}

export function pow(base: number, exponent: number): number {
  return kernels().scalarPow(base, exponent);
}

export function atan(x: number): number {
  return kernels().scalarAtan(x);
}
