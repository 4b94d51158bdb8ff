export * from './ellipsoid';
export * from './huber';
export * from './multipliers';
export * from './simplex';
export * from './threshold';
