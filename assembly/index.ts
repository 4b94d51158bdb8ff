// Kernels take pointers and numbers. They allocate nothing, keep no state and have no defaults.
// Sizes and strides count f64 elements unless a header says bytes.

export * from './blas/index';
export * from './cluster/index';
export * from './eigen/index';
export * from './factor/index';
export * from './graph/index';
export * from './image/index';
export * from './narrow/index';
export * from './prox/index';
export * from './recommend/index';
export * from './robust/index';
export * from './scalar';
export * from './sparse/index';
export * from './stats/index';
export * from './svd/index';
export * from './tables/index';

/** The first byte that the constant tables leave free. */
export function heapBase(): usize {
  return __heap_base;
}
