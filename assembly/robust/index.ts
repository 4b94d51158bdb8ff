export * from './awls';
export * from './staged';
