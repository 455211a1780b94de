/** Where a script runs: what it is given beside `params`, and what it must give back. */
export interface ScriptContext {
  /** Names and types, in the order in which `run` takes them. */
  readonly variables: Readonly<Record<string, string>>;
  readonly returns: 'void' | 'boolean' | 'double' | 'String' | 'Number' | 'Object';
  /** What it may do with the document that is its first variable. */
  readonly document?: 'read' | 'write';
  /** The class whose methods it can call by their names alone. */
  readonly helpers?: string;
}

const DOC = { doc: 'Map' };
const SCORED_DOC = { doc: 'Map', _score: 'double' };

export const CONTEXTS = {
  painless_test: { variables: {}, returns: 'Object' },
  ingest: { variables: { ctx: 'Map' }, returns: 'void', document: 'write' },
  processor_conditional: { variables: { ctx: 'Map' }, returns: 'boolean', document: 'read' },
  update: { variables: { ctx: 'Map' }, returns: 'void', document: 'write' },
  filter: { variables: DOC, returns: 'boolean' },
  field: { variables: DOC, returns: 'Object' },
  terms_set: { variables: DOC, returns: 'Number' },
  score: { variables: { ...SCORED_DOC, explanation: 'def' }, returns: 'double', helpers: 'ScoreScript' },
  number_sort: { variables: SCORED_DOC, returns: 'double' },
  string_sort: { variables: SCORED_DOC, returns: 'String' },
  aggs: { variables: { ...SCORED_DOC, _value: 'def' }, returns: 'Object' },
  script_heuristic: { variables: {}, returns: 'double' },
  bucket_aggregation: { variables: {}, returns: 'Number' },
  aggregation_selector: { variables: {}, returns: 'boolean' },
  'moving-function': { variables: { values: 'double[]' }, returns: 'double' },
} as const satisfies Record<string, ScriptContext>;

export type ContextName = keyof typeof CONTEXTS;
