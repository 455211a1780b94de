export type { Analyzer } from './analyzer.ts';
