import type { TextOptions } from './spec.ts';

const FOR_RETRIEVAL = 'Represent this sentence for searching relevant passages: ';

/** What some models were trained with, and only their descriptions or their makers' own copies say. */
const FAMILIES: readonly (readonly [RegExp, TextOptions])[] = [
  [/all-minilm-l6/, { maxTokens: 256 }],
  [/all-minilm-l12|paraphrase-/, { maxTokens: 128 }],
  [/all-mpnet/, { maxTokens: 384 }],
  [/\be5-(small|base|large)(?!-instruct)/, { queryPrefix: 'query: ', passagePrefix: 'passage: ' }],
  [
    /\bbge-(small|base|large)-en|arctic-embed-(xs|s|m|l)(?!-v2)|mxbai-embed/,
    { pooling: 'cls', queryPrefix: FOR_RETRIEVAL },
  ],
  [/\bbge-/, { pooling: 'cls' }],
  [/nomic-embed-text/, { queryPrefix: 'search_query: ', passagePrefix: 'search_document: ' }],
];

/** `names` are those that a model came with, and not the id that it was given. */
export function familyOptions(names: readonly string[]): TextOptions {
  const known = names.join(' ').toLowerCase();
  return FAMILIES.find(([pattern]) => pattern.test(known))?.[1] ?? {};
}
