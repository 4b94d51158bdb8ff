export * from './awls';
export * from './staged';
export * from './tracker';
