import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { codePointsOf } from '../automata/expression.ts';
import { Levenshtein } from '../automata/levenshtein.ts';
import { expansionPlan, parseRewrite, type Rewrite } from './expansion-plans.ts';
import { checkPatternLength, termsField } from './pattern-plans.ts';
import { noDocs, type Plan, type PlanContext } from './plan.ts';

/** The lengths from which a word may have one edit, and two. */
export type Fuzziness = readonly [one: number, two: number];

export const AUTO_FUZZINESS: Fuzziness = [3, 6];
export const DEFAULT_EXPANSIONS = 50;

export interface FuzzyOptions {
  readonly fuzziness: Fuzziness;
  readonly prefixLength: number;
  readonly maxExpansions: number;
  readonly transpositions: boolean;
  readonly rewrite: string | undefined;
}

export function fixedFuzziness(edits: number): Fuzziness {
  return [edits >= 1 ? 0 : Infinity, edits >= 2 ? 0 : Infinity];
}

function parseFuzziness(text: string): Fuzziness {
  if (text.toUpperCase() === 'AUTO') return AUTO_FUZZINESS;
  if (text.toUpperCase().startsWith('AUTO:')) {
    const [one, two] = /^.{5}(\d+),(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
    if (one <= two) return [one, two];
    if (one > two) throw illegalArgument(`the lengths in [${text}] must ascend`);
    throw new ApiError('parse_exception', `failed to find low and high distance values in [${text}]`);
  }
  if (!/^\d+(\.\d*)?$/.test(text)) throw illegalArgument(`Invalid fuzziness value: ${text}`);
  return fixedFuzziness(Number(text));
}

export function readFuzziness(members: Members): Fuzziness | undefined {
  const text = members.string('fuzziness');
  return text === undefined ? undefined : parseFuzziness(text);
}

/** Documents with a term that is a few edits from a word. Closer terms score more. */
export function* fuzzyPlan(
  context: PlanContext,
  name: string,
  text: string,
  { fuzziness, prefixLength, maxExpansions, transpositions, rewrite }: FuzzyOptions,
  weight: number,
): Task<Plan> {
  const field = termsField(context, name, 'fuzzy');
  if (!field) return noDocs(context);
  if (prefixLength < 0) throw illegalArgument('prefix_length cannot be negative');
  if (maxExpansions <= 0) throw illegalArgument('max_expansions must be positive');
  const { termPrefix = '', normalize = String } = field.family === 'keyword' ? field : {};
  const [key, word] = [termPrefix, normalize(checkPatternLength(text))].map(codePointsOf);
  // As in OpenSearch, an empty word gets no edits.
  const maxEdits = fuzziness.filter((length) => word.length >= Math.max(1, length)).length;
  const acceptor = new Levenshtein([...key, ...word], maxEdits, key.length + prefixLength, transpositions);
  const likeness = (term: string): number =>
    acceptor.distance === 0
      ? 1
      : Math.fround(1 - Math.fround(acceptor.distance / Math.min(word.length, codePointsOf(term).length - key.length)));
  const method: Rewrite = rewrite === undefined ? { scoring: 'blended', size: maxExpansions } : parseRewrite(rewrite);
  const plan = yield* expansionPlan(context, field, acceptor, method, weight, likeness);
  context.observer?.leaf(plan, { kind: 'pattern', field: field.name, acceptor, text: `${text}~${maxEdits}`, weight });
  return plan;
}
