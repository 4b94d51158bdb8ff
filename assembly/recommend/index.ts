export * from './factors';
