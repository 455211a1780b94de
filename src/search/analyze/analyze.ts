import { ApiError } from '../../common/errors.ts';
import { Analyzer, passOver, type PlacedToken, type Steps } from '../../index/analysis/analyzer.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import type { JsonOutput, JsonOutputObject } from '../../json/value.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import type { AnalyzeRequest } from './analyze-request.ts';
import { chooseAnalyzer } from './chosen-analyzer.ts';

const BYTES_PER_TOKEN = 400;

/** The answer to `_analyze`. */
export function* analyzeTexts(request: AnalyzeRequest, schema: Schema | undefined, job: Job): Task<JsonOutput> {
  const { name, analyzer, parts, gap } = chooseAnalyzer(request, schema);
  const limit = readSetting(schema?.settings ?? {}, 'index.analyze.max_token_count');

  function* listed(steps: Steps): Task<JsonOutput[]> {
    const tokens: JsonOutput[] = [];
    const knowsKeywords = steps.filters?.some((filter) => filter.knowsKeywords) ?? false;
    for (const token of tokensOf(new Analyzer(steps), request.texts, gap)) {
      if (tokens.length === limit) throw tooManyTokens(limit);
      job.charge(BYTES_PER_TOKEN + (request.explains ? 30 : 6) * token.text.length);
      tokens.push({ ...shown(token), ...(request.explains && details(token, knowsKeywords, request.attributes)) });
      if (job.sliceIsOver()) yield;
    }
    return tokens;
  }

  const { steps } = analyzer;
  if (!request.explains) return { tokens: yield* listed(steps) };
  if (!parts) return { detail: { custom_analyzer: false, analyzer: { name, tokens: yield* listed(steps) } } };
  let { texts } = request;
  const charfilters = steps.charFilters?.map(({ apply }, i) => {
    texts = texts.map((text) => apply(text).text);
    for (const text of texts) job.charge(6 * text.length);
    return { name: parts.charFilters[i].name, filtered_text: texts };
  });
  const tokenizer = { name: parts.tokenizer.name, tokens: yield* listed({ ...steps, filters: [] }) };
  const tokenfilters: JsonOutput[] = [];
  for (const [i, filter] of parts.filters.entries())
    tokenfilters.push({
      name: filter.name,
      tokens: yield* listed({ ...steps, filters: steps.filters?.slice(0, i + 1) }),
    });
  return { detail: { custom_analyzer: true, charfilters, tokenizer, tokenfilters } };
}

/** As for the values of one field, positions and offsets run on from one text to the next. */
function* tokensOf(analyzer: Analyzer, texts: readonly string[], gap: number): Iterable<PlacedToken> {
  let [position, offset] = [-1, 0];
  for (const text of texts) {
    const pass = passOver(text);
    for (const token of analyzer.stream(text, pass))
      yield { ...token, position: (position += token.increment), start: offset + token.start, end: offset + token.end };
    position += pass.trailing + gap;
    offset += text.length + 1;
  }
}

function shown({ text, start, end, type, position, span }: PlacedToken): JsonOutputObject {
  return {
    token: text,
    start_offset: start,
    end_offset: end,
    type,
    position,
    positionLength: span > 1 ? span : undefined,
  };
}

function details(token: PlacedToken, knowsKeywords: boolean, wanted: readonly string[]): JsonOutputObject {
  const all = {
    bytes: `[${Array.from(Buffer.from(token.text), (byte) => byte.toString(16)).join(' ')}]`,
    keyword: knowsKeywords ? token.isKeyword : undefined,
    positionLength: token.span,
    termFrequency: 1,
  };
  return Object.fromEntries(
    Object.entries(all).filter(([name]) => wanted.length === 0 || wanted.includes(name.toLowerCase())),
  );
}

function tooManyTokens(limit: number): ApiError {
  return new ApiError(
    'illegal_state_exception',
    `The number of tokens produced by calling _analyze has exceeded the allowed maximum of [${limit}]. ` +
      'This limit can be set by changing the [index.analyze.max_token_count] index level setting.',
  );
}
