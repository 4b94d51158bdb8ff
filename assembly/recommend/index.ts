export * from './factors';
export * from './gram';
