import type { Condition } from './conditions.ts';
import type { RunAction } from './step.ts';

export interface Policy {
  readonly defaultState: string;
  readonly states: ReadonlyMap<string, State>;
  readonly templates: readonly { readonly patterns: readonly string[]; readonly priority: number }[];
}

export interface State {
  readonly actions: readonly PolicyAction[];
  readonly transitions: readonly { readonly to: string; readonly conditions: readonly Condition[] }[];
}

export interface PolicyAction {
  readonly name: string;
  readonly run: RunAction;
  readonly timeoutMillis: number;
  readonly mostRetries: number;
  /** After so many failures. */
  pauseAfter(failures: number): number;
}
