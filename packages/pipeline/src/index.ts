export type * from './analysis.ts';
export type * from './method.ts';
