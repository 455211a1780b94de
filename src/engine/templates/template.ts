import { entriesOf } from '../../backend/node-state.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Alias } from '../aliases/alias.ts';

// Users' JSON is kept as text, so that its longs stay exact and the main thread need not parse it.

/** What a template, or a request, gives to a new index. */
export interface IndexContent {
  readonly settings?: Settings;
  readonly mappings?: string;
  readonly aliases?: readonly Alias[];
}

export interface LegacyTemplate {
  readonly patterns: readonly string[];
  readonly order: number;
  readonly version?: number;
  readonly content: IndexContent;
}

export interface ComponentTemplate {
  readonly content: IndexContent;
  readonly version?: number;
  readonly meta?: string;
}

export interface IndexTemplate extends Partial<ComponentTemplate> {
  readonly patterns: readonly string[];
  readonly composedOf?: readonly string[];
  readonly priority?: number;
  /** Set if the template makes data streams. */
  readonly timestampField?: string;
  /** Overrides `action.auto_create_index`. */
  readonly allowsAutoCreation?: boolean;
  /** Those of `composedOf` that need not exist. */
  readonly optionalComponents?: readonly string[];
}

export const DEFAULT_TIMESTAMP_FIELD = '@timestamp';

export const legacyTemplatesOf = entriesOf<LegacyTemplate>('legacyTemplates');
export const componentTemplatesOf = entriesOf<ComponentTemplate>('componentTemplates');
export const indexTemplatesOf = entriesOf<IndexTemplate>('indexTemplates');
