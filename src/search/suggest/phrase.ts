import { compareText } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Analyzer } from '../../index/analysis/analyzer.ts';
import { jsonFloat } from '../../json/java-number.ts';
import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { Planner } from '../queries/planner.ts';
import { findsAnything, parseCollate, type Collate } from './collate.ts';
import { LanguageModel, parseSmoothing, TermCounts, type Smoothing } from './language-model.ts';
import { CandidateGenerator, distinctCandidates, parseGenerator, type GeneratorOptions } from './phrase-candidates.ts';
import { bestPhrases, type Phrase, type Place } from './phrase-corrections.ts';
import { analyzerFor, readNonNegative, readPositive, suggestedField, type Asked, type Suggester } from './suggester.ts';

interface PhraseOptions {
  readonly generators: readonly GeneratorOptions[];
  readonly smoothing: Smoothing;
  readonly gramSize: number | undefined;
  readonly realWordLikelihood: number;
  readonly confidence: number;
  readonly maxErrors: number;
  readonly separator: string;
  readonly skipsShingles: boolean;
  /** A text with this many words is not corrected. */
  readonly tokenLimit: number;
  readonly tags: readonly [open: string, close: string] | undefined;
  readonly collate: Collate | undefined;
}

const MAX_TOKEN_LIMIT = 256;

/** Corrects a text as a whole, by how often its words, and their pairs and triples, occur in a field. */
export const phraseSuggester: Suggester<PhraseOptions> = {
  parse(members) {
    const [highlight, collate] = [members.object('highlight'), members.object('collate')];
    const options = {
      generators: members.objects('direct_generator')?.map(parseGenerator) ?? [],
      smoothing: parseSmoothing(members.object('smoothing')),
      gramSize: readPositive(members, 'gram_size'),
      realWordLikelihood: Math.fround(members.double('real_word_error_likelihood') ?? 0.95),
      confidence: Math.fround(readNonNegative(members, 'confidence') ?? 1),
      maxErrors: members.double('max_errors') ?? 0.5,
      separator: members.string('separator') ?? ' ',
      skipsShingles: members.boolean('force_unigrams') ?? true,
      tokenLimit: readPositive(members, 'token_limit') ?? 10,
      tags: highlight && parseTags(highlight),
      collate: collate && parseCollate(collate),
    };
    if (!(options.realWordLikelihood > 0)) throw illegalArgument('real_word_error_likelihood must be > 0.0');
    if (!(options.maxErrors > 0)) throw illegalArgument('max_error must be > 0.0');
    if (options.tokenLimit > MAX_TOKEN_LIMIT) throw illegalArgument(`token_limit may be at most [${MAX_TOKEN_LIMIT}]`);
    return options;
  },

  *suggest(asked, options, { indices, job, plannerOptions }) {
    const { collate, separator, tags } = options;
    const found = new Map<string, Phrase & { isCollated: boolean }>();
    for (const index of indices) {
      for (const phrase of yield* correct(new Planner(index, job, plannerOptions), asked, options)) {
        const text = phrase.words.map((word) => word.text).join(separator);
        const isCollated = !collate || (yield* findsAnything(new Planner(index, job, plannerOptions), collate, text));
        if (!isCollated && !collate.keepsAll) continue;
        const known = found.get(text);
        const score = Math.max(phrase.score, known?.score ?? 0);
        found.set(text, { ...phrase, score, isCollated: isCollated || known?.isCollated === true });
      }
    }
    const best = [...found].sort(([a, first], [b, second]) => second.score - first.score || compareText(a, b));
    const shown = best.slice(0, asked.size).map(([text, phrase]) => ({
      text,
      highlighted: tags && highlighted(phrase, separator, tags),
      score: jsonFloat(phrase.score),
      collate_match: collate?.keepsAll ? phrase.isCollated : undefined,
    }));
    return [{ text: asked.text, offset: 0, length: asked.text.length, options: shown }];
  },
};

function parseTags(json: JsonObject): PhraseOptions['tags'] {
  const members = new Members(json, 'highlight');
  const [open, close] = [members.string('pre_tag'), members.string('post_tag')];
  members.finish();
  if (open !== undefined && close !== undefined) return [open, close];
  if (open === close) return undefined;
  throw illegalArgument('Pre and post tag must both be null or both not be null.');
}

function* correct(planner: Planner, asked: Asked, options: PhraseOptions): Task<Phrase[]> {
  const field = suggestedField(planner.index, asked.field);
  const analyzer = analyzerFor(planner.index, field, asked.analyzer);
  const generators = (
    options.generators.length > 0 ? options.generators : [parseGenerator({ field: asked.field })]
  ).map((each) => new CandidateGenerator(planner, each, options.realWordLikelihood));
  const counts = new TermCounts(planner, field.name);
  const totals = yield* counts.totals();
  const places = totals.tokenCount > 0 ? yield* placesOf(asked.text, analyzer, generators[0], options) : [];
  if (places.length === 0) return [];
  for (const place of places) {
    const docFreq = yield* generators[0].docFreqOf(place.typed.text);
    for (const generator of generators)
      place.others = [...place.others, ...(yield* generator.draw(place.typed.text, docFreq))];
    place.others = distinctCandidates(place.others).slice(0, generators.length > 1 ? asked.shardSize : undefined);
  }
  const model = new LanguageModel(counts, totals, options.smoothing, options.separator);
  const scoring = { ...options, model, gramSize: options.gramSize ?? longestShingle(analyzer) };
  return yield* bestPhrases(places, scoring, asked.shardSize, planner.job);
}

/** A synonym of a word is one of its candidates. */
function* placesOf(
  text: string,
  analyzer: Analyzer,
  generator: CandidateGenerator,
  options: PhraseOptions,
): Task<Place[]> {
  const places: Place[] = [];
  let hasTokens = false;
  for (const token of analyzer.tokenize(text)) {
    hasTokens = true;
    if (options.skipsShingles && token.type === 'shingle') continue;
    const last = places.at(-1);
    if (last && token.increment === 0 && token.type === 'SYNONYM') {
      const synonym = yield* generator.candidate(token.text, options.realWordLikelihood);
      if (synonym.count > 0) last.others = [...last.others, synonym];
    } else {
      places.push({ typed: { ...(yield* generator.candidate(token.text, 1)), isTyped: true }, others: [] });
      if (places.length >= options.tokenLimit) return [];
    }
  }
  if (hasTokens && places.length === 0)
    throw new ApiError('illegal_state_exception', 'At least one unigram is required but all tokens were ngrams');
  return places;
}

/** In words, of which the model looks at no more than three. */
function longestShingle(analyzer: Analyzer): number {
  const word = 'xyzzy ';
  const shingles = [...analyzer.tokenize(word.repeat(3))].filter(({ type }) => type === 'shingle');
  return Math.max(1, ...shingles.map(({ start, end }) => Math.ceil((end - start) / word.length)));
}

/** Changed words that follow one another share their tags. */
function highlighted({ words }: Phrase, separator: string, [open, close]: readonly [string, string]): string {
  const isChanged = (i: number): boolean => i >= 0 && i < words.length && !words[i].isTyped;
  return words
    .map(({ text }, i) =>
      isChanged(i) ? (isChanged(i - 1) ? '' : open) + text + (isChanged(i + 1) ? '' : close) : text,
    )
    .join(separator);
}
