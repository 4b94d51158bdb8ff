export * from './convert';
export * from './gemm';
