import type { ValueType } from './value-types.ts';

export interface SettingDefinition {
  readonly type: ValueType<unknown>;
  /** Spelt as a user would spell it. A setting without one reads as undefined until it is set. */
  readonly default?: string;
  /** What the docs say in place of a default that depends on the machine. */
  readonly defaultSummary?: string;
  /** Whether it can change once its index exists or its node runs. */
  readonly dynamic?: boolean;
  /** An index setting that cannot change even while its index is closed. */
  readonly final?: boolean;
  /** Set by the engine, never by users. */
  readonly private?: boolean;
  readonly description: string;
}

export type SettingScope = 'node' | 'index';
