import { ApiError, illegalArgument, unsupported } from '../../../../common/errors.ts';
import { readJson } from '../../../../json/parse.ts';
import { JsonScanner, Token } from '../../../../json/scanner.ts';
import { quote } from '../../../../json/stringify.ts';
import { isJsonObject, tokenNameOf, type JsonObject } from '../../../../json/value.ts';
import { analysisOf } from '../../../analysis/analysis.ts';
import type { Analyzer } from '../../../analysis/analyzer.ts';
import type { DocumentSink, Field, KeywordField } from '../../field.ts';
import { alwaysKept, COMMON_OPTIONS, defineFieldType, flag, integer, text, updatable } from '../../options.ts';
import { noteIgnored } from '../ignore-malformed.ts';
import { checkTermLength, plainKeyword } from '../keyword.ts';
import { scannedJson } from '../scanned-json.ts';
import { contextNumber, CONTEXTS, contextValues, valuesAt, type ContextMapping } from './contexts.ts';
import { CONTEXT_END, encodeEntry, MAX_WEIGHT, readingsOf, type Context, type ReadingOptions } from './entries.ts';

export interface CompletionField extends KeywordField, ReadingOptions {
  readonly type: 'completion';
  readonly searchAnalyzer: Analyzer;
  readonly contexts: readonly ContextMapping[];
  add(suggestion: Suggestion, scanner: JsonScanner, sink: DocumentSink): void;
}

/** One value of a document. */
interface Suggestion {
  readonly inputs: readonly string[];
  readonly weight: number;
  readonly contexts?: JsonObject;
}

/** For one value, whose inputs, contexts and readings multiply. */
const MOST_ENTRIES = 100_000;

export function isCompletion(field: Field): field is CompletionField {
  return field.type === 'completion';
}

export const completionType = defineFieldType({
  options: {
    analyzer: alwaysKept(text('simple')),
    search_analyzer: updatable(text(undefined)),
    preserve_separators: alwaysKept(flag(true)),
    preserve_position_increments: alwaysKept(flag(true)),
    max_input_length: alwaysKept(updatable(integer(50, 1))),
    contexts: CONTEXTS,
    meta: COMMON_OPTIONS.meta,
    copy_to: COMMON_OPTIONS.copy_to,
  },

  create(name, options, settings): CompletionField {
    const [analyzer, searchAnalyzer] = [options.analyzer, options.search_analyzer ?? options.analyzer].map((wanted) => {
      const found = analysisOf(settings).analyzer(wanted);
      if (!found) throw illegalArgument(`analyzer [${wanted}] has not been configured in mappings`);
      return found;
    });
    const field: CompletionField = {
      ...plainKeyword(name, 'completion'),
      type: 'completion',
      hasDocValues: false,
      searchAnalyzer,
      keepsSeparators: options.preserve_separators,
      keepsHoles: options.preserve_position_increments,
      contexts: (options.contexts ?? []) as unknown as ContextMapping[],
      spell: (term) => term.slice(term.lastIndexOf('\0') + 1),
      show: (value) => (value === null ? [] : [value]),
      termOf() {
        throw unsupported(`a query on the completion field [${name}]`);
      },

      index(scanner, token, sink) {
        if (token === Token.Null) return;
        if (token === Token.String) return field.add({ inputs: [scanner.text()], weight: 1 }, scanner, sink);
        const found = tokenNameOf(scannedJson(scanner, token));
        throw new ApiError('parsing_exception', `failed to parse [${name}]: expected text or object, but got ${found}`);
      },

      indexObject(scanner, fields, sink) {
        const suggestion = parseSuggestion(readJson(scanner) as JsonObject);
        if (suggestion.contexts && field.contexts.length === 0)
          throw illegalArgument(`contexts field is not supported for field: [${name}]`);
        for (const each of fields) {
          if (isCompletion(each)) each.add(suggestion, scanner, sink);
          else for (const input of suggestion.inputs) indexText(each, input, sink);
        }
      },

      add({ inputs, weight, contexts: given }, scanner, sink) {
        const contexts = field.contexts.length === 0 ? [undefined] : contextsOf(field, given, scanner);
        let count = 0;
        for (const whole of inputs) {
          if (whole.trim() === '') {
            noteIgnored(name, sink);
            continue;
          }
          if (contexts.length === 0)
            throw illegalArgument(`Contexts are mandatory in context enabled completion field [${name}]`);
          const input = checkInput(shorten(whole, options.max_input_length));
          for (const reading of readingsOf(input, analyzer, field)) {
            if ((count += contexts.length) > MOST_ENTRIES)
              throw illegalArgument(`a suggestion may have at most [${MOST_ENTRIES}] pairs of input and context`);
            for (const context of contexts) {
              const term = Buffer.from(encodeEntry({ input, weight, context }, reading));
              checkTermLength(name, term.length);
              sink.addKeyword(name, term, 0, term.length);
            }
          }
        }
      },
    };
    return field;
  },
});

function parseSuggestion({ input = [], weight = 1, contexts, ...others }: JsonObject): Suggestion {
  const [other] = Object.keys(others);
  if (other !== undefined)
    throw illegalArgument(`unknown field name [${other}], must be one of [input, weight, contexts]`);
  const inputs = [input].flat().map((each) => {
    if (typeof each === 'string') return each;
    throw illegalArgument(`input must be a string or array, but was [${tokenNameOf(each)}]`);
  });
  if (typeof weight === 'object' || typeof weight === 'boolean')
    throw illegalArgument(`weight must be a number or string, but was [${tokenNameOf(weight)}]`);
  if (!/^[+-]?\d+$/.test(String(weight))) throw illegalArgument(`weight must be an integer, but was [${weight}]`);
  if (Number(weight) < 0 || Number(weight) > MAX_WEIGHT)
    throw illegalArgument(`weight must be in the interval [0..${MAX_WEIGHT}], but was [${weight}]`);
  if (contexts !== undefined && !isJsonObject(contexts))
    throw illegalArgument(`contexts must be an object, but was [${tokenNameOf(contexts)}]`);
  return { inputs, weight: Number(weight), contexts };
}

function contextsOf({ contexts }: CompletionField, given: JsonObject | undefined, scanner: JsonScanner): Context[] {
  for (const name of Object.keys(given ?? {})) contextNumber(contexts, name);
  return contexts.flatMap((context, number) => {
    const own = given?.[context.name];
    const all = [...(own === undefined ? [] : [own]), ...(context.path ? valuesAt(context.path, scanner) : [])];
    return Array.from(new Set(all.flatMap((json) => contextValues(context, json))), (value) => {
      if (value.includes(CONTEXT_END) || value.includes('\0'))
        throw illegalArgument(`Illegal value [${value}]: it has a reserved character`);
      return { number, value };
    });
  });
}

/** Never between the halves of a surrogate pair. */
function shorten(input: string, length: number): string {
  return input.slice(0, (input.codePointAt(length - 1) ?? 0) > 0xffff ? length + 1 : length);
}

function checkInput(input: string): string {
  // eslint-disable-next-line no-control-regex -- these separate the parts of an entry
  const at = input.search(/[\0\x1e\x1f]/);
  if (at < 0) return input;
  const code = input.charCodeAt(at).toString(16);
  throw illegalArgument(
    `Illegal input [${input}] UTF-16 codepoint [0x${code}] at position ${at} is a reserved character`,
  );
}

function indexText(field: Field, value: string, sink: DocumentSink): void {
  const scanner = new JsonScanner().reset(Buffer.from(quote(value)));
  scanner.readScalar(scanner.peek());
  field.index(scanner, Token.String, sink);
}
