import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { DocumentSink, KeywordField } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, except, flag, integer, oneOf, text, updatable } from '../options.ts';
import { scannedText } from './scanned-text.ts';
import { similarityOf } from './similarity.ts';

const MAX_TERM_BYTES = 32_766;

export const keywordType = defineFieldType({
  options: {
    ...COLUMN_OPTIONS,
    ignore_above: updatable(integer(2 ** 31 - 1, 0)),
    similarity: text(undefined),
    use_similarity: updatable(flag(false)),
    norms: except(flag(false), [true]),
    index_options: except(oneOf('docs', ['docs', 'freqs']), ['freqs']),
    eager_global_ordinals: updatable(flag(false)),
  },
  notSupported: ['normalizer', 'split_queries_on_whitespace', 'boost'],

  create(name, options, settings) {
    const similarity = similarityOf(name, options.similarity, settings);
    const nullTerm = options.null_value === undefined ? undefined : Buffer.from(String(options.null_value));
    const add = (bytes: Buffer, start: number, end: number, sink: DocumentSink): void => {
      // The limit counts UTF-16 units, of which there are never more than bytes.
      if (end - start > options.ignore_above && bytes.toString('utf8', start, end).length > options.ignore_above)
        return;
      checkTermLength(name, end - start);
      sink.addKeyword(name, bytes, start, end);
    };
    return {
      ...plainKeyword(name, 'keyword'),
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      similarity: options.use_similarity && options.index ? similarity : undefined,
      index(scanner, token, sink) {
        if (!options.index && !options.doc_values) return;
        if (token !== Token.Null) {
          const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
          add(bytes, tokenStart, tokenEnd, sink);
        } else if (nullTerm) {
          add(nullTerm, 0, nullTerm.length, sink);
        }
      },
    };
  },
});

/** A keyword field that the engine fills, and documents cannot. */
export function plainKeyword(name: string, type: string): KeywordField {
  return {
    family: 'keyword',
    name,
    type,
    searchable: true,
    hasDocValues: true,
    similarity: undefined,
    termOf: (value) => Buffer.from(String(value)),
    index() {
      throw illegalArgument(`Field [${name}] cannot be added inside a document`);
    },
  };
}

/** OpenSearch reports this for the whole document, and not as a field's parsing error. */
export class ImmenseTerm extends Error {}

export function checkTermLength(field: string, length: number): void {
  if (length <= MAX_TERM_BYTES) return;
  throw new ImmenseTerm(
    `Document contains at least one immense term in field="${field}": it has ${length} bytes of UTF-8, ` +
      `and at most ${MAX_TERM_BYTES} are allowed`,
  );
}
