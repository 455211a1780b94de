import { illegalArgument, unsupported } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { Settings } from '../../../settings/settings.ts';
import { analysisOf } from '../../analysis/analysis.ts';
import type { DocumentSink, KeywordField } from '../field.ts';
import {
  alwaysKept,
  BOOST,
  COLUMN_OPTIONS,
  defineFieldType,
  flag,
  integer,
  mappingError,
  oneOf,
  text,
  updatable,
  type OptionValues,
} from '../options.ts';
import { scannedText } from './scanned-text.ts';
import { similarityOf } from './similarity.ts';

const MAX_TERM_BYTES = 32_766;
const NO_LIMIT = 2 ** 31 - 1;

export const KEYWORD_OPTIONS = {
  ...COLUMN_OPTIONS,
  ignore_above: updatable(integer(NO_LIMIT, 0)),
  normalizer: text(undefined),
  split_queries_on_whitespace: updatable(flag(false)),
  similarity: text(undefined),
  use_similarity: updatable(flag(false)),
  norms: updatable(flag(false)),
  index_options: oneOf('docs', ['docs', 'freqs']),
  eager_global_ordinals: updatable(flag(false)),
  boost: BOOST,
};

export const keywordType = defineFieldType({
  options: KEYWORD_OPTIONS,
  create: (name, options, settings) => keywordField(name, 'keyword', options, settings),
});

const { meta, copy_to, null_value, ignore_above, normalizer, doc_values } = KEYWORD_OPTIONS;

/** Other servers lay it out for patterns. Here it is a keyword. */
export const wildcardType = defineFieldType({
  options: {
    meta,
    copy_to,
    null_value,
    ignore_above,
    normalizer,
    doc_values: alwaysKept(doc_values),
  },
  create: (name, options, settings) => keywordField(name, 'wildcard', options, settings),
});

export function keywordField(
  name: string,
  type: string,
  options: Partial<OptionValues<typeof KEYWORD_OPTIONS>>,
  settings: Settings,
): KeywordField {
  const { index: isIndexed = true, doc_values: hasDocValues = true, ignore_above: mostUnits = NO_LIMIT } = options;
  if (options.use_similarity && (options.norms || options.index_options === 'freqs'))
    throw unsupported('[use_similarity] together with [norms] or [index_options]');
  const similarity = similarityOf(name, options.similarity, settings);
  const normalize = normalizerOf(name, options.normalizer, settings);
  const nullTerm = options.null_value === undefined ? undefined : Buffer.from(String(options.null_value));

  function add(bytes: Buffer, start: number, end: number, sink: DocumentSink): void {
    // The limit counts UTF-16 units, of which there are never more than bytes.
    if (end - start > mostUnits && bytes.toString('utf8', start, end).length > mostUnits) return;
    if (normalize) {
      bytes = Buffer.from(normalize(bytes.toString('utf8', start, end)));
      [start, end] = [0, bytes.length];
    }
    checkTermLength(name, end - start);
    sink.addKeyword(name, bytes, start, end);
  }

  return {
    ...plainKeyword(name, type),
    searchable: isIndexed || hasDocValues,
    hasDocValues,
    boost: options.boost,
    similarity: options.use_similarity && isIndexed ? similarity : undefined,
    normalize,
    splitsQueries: options.split_queries_on_whitespace,
    termOf: (value) => Buffer.from(normalize ? normalize(String(value)) : String(value)),

    show(value) {
      if (typeof value === 'object' && value !== null) return [];
      const shown = (value ?? options.null_value)?.toString();
      return shown === undefined || shown.length > mostUnits ? [] : [normalize ? normalize(shown) : shown];
    },

    index(scanner, token, sink) {
      if (!isIndexed && !hasDocValues) return;
      if (token !== Token.Null) {
        const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
        add(bytes, tokenStart, tokenEnd, sink);
      } else if (nullTerm) {
        add(nullTerm, 0, nullTerm.length, sink);
      }
    },
  };
}

function normalizerOf(field: string, name: string | undefined, settings: Settings): KeywordField['normalize'] {
  if (name === undefined) return undefined;
  const found = analysisOf(settings).normalizer(name);
  if (found) return (value) => found.normalize(value);
  if (name === 'default') return undefined;
  throw mappingError(`normalizer [${name}] not found for field [${field}]`);
}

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
