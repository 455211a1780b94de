import { availableParallelism } from 'node:os';
import type { SettingDefinition } from './definition.ts';
import { duration, integer, text } from './value-types.ts';

export const MODEL_SETTINGS = {
  'path.models': {
    type: text,
    defaultSummary: "`ballast/models` in the user's cache",
    description: 'The folder that holds the models.',
  },
  'ml.threads': {
    type: integer(1, 64),
    default: String(Math.min(availableParallelism(), 8)),
    defaultSummary: 'the number of cores, up to 8',
    description: 'How many cores embed documents. On Linux they yield to all other work.',
  },
  'ml.query_cache.size': {
    type: integer(0, 10_000_000),
    default: '10000',
    description: 'How many embeddings of queries are kept.',
  },
  'ml.query_cache.max_age': {
    type: duration(0),
    default: '12h',
    description: 'How long the embedding of a query is kept.',
  },
} satisfies Record<string, SettingDefinition>;
