import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { ScoredDocs } from '../match/doc-set-matchers.ts';
import { joinToParents, levelsDownTo, nestedObjectsPlan, type Joined } from '../nested/nested-objects.ts';
import { noDocs, type Query } from '../plan/plan.ts';
import { shardError } from '../plan/shard-error.ts';
import { newNotes } from './query-notes.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

const SCORE_MODES = ['avg', 'sum', 'max', 'min', 'none'] as const;
type ScoreMode = (typeof SCORE_MODES)[number];

export interface NestedQuery extends QueryNode<'nested'> {
  readonly path: string;
  readonly query: Query;
  readonly scoreMode: ScoreMode;
  readonly ignoreUnmapped: boolean;
}

export const nestedQuery: QueryType<NestedQuery> = {
  parse(body, parseInner, notes) {
    const members = new Members(body, 'nested');
    const path = members.string('path');
    const json = members.object('query');
    const innerHits = members.object('inner_hits');
    const scoreMode = members.choice('score_mode', SCORE_MODES) ?? 'avg';
    const ignoreUnmapped = members.boolean('ignore_unmapped') ?? false;
    const boost = finishQuery(members);
    if (path === undefined) throw illegalArgument("[nested] requires 'path' field");
    if (!json) throw illegalArgument("[nested] requires 'query' field");
    // Inner hits that are asked for further in are shown inside these.
    const inner = innerHits ? newNotes() : notes;
    const query = parseInner(json, inner);
    if (innerHits) {
      for (const [name, named] of inner.named) notes.named.set(name, named);
      notes.innerHits.push({ path, query, options: innerHits, notes: inner });
    }
    return { type: 'nested', path, query, scoreMode, ignoreUnmapped, boost };
  },

  *plan({ path, query, scoreMode, ignoreUnmapped }, context, weight) {
    const { job, index } = context;
    if (!index.schema.isNested(path)) {
      const isObject = index.schema.hasObject(path);
      if (ignoreUnmapped && !isObject) return noDocs(context);
      const problem = isObject
        ? `nested object under path [${path}] is not of nested type`
        : `failed to find nested object under path [${path}]`;
      throw shardError(index, `failed to create query: [nested] ${problem}`);
    }
    const levels = levelsDownTo(context, path);
    const objects = yield* nestedObjectsPlan(context, path, query, scoreMode === 'none' ? 0 : weight);
    if (levels === 0) return noDocs(context);
    return {
      *matcher(segment) {
        const joined = yield* joinToParents(job, segment, yield* objects.matcher(segment), levels);
        return joined.docs.length > 0 ? scoreParents(joined, scoreMode) : undefined;
      },
    };
  },
};

/** Writes each parent over the start of the lists, which are not needed again. */
function scoreParents({ parents, scores }: Joined, mode: ScoreMode): ScoredDocs {
  let count = 0;
  for (let from = 0, to = 1; from < parents.length; from = to++) {
    let score = Math.fround(scores[from]);
    for (; to < parents.length && parents[to] === parents[from]; to++) {
      const next = Math.fround(scores[to]);
      score = mode === 'max' ? Math.max(score, next) : mode === 'min' ? Math.min(score, next) : score + next;
    }
    parents[count] = parents[from];
    scores[count++] = mode === 'avg' ? score / (to - from) : score;
  }
  return new ScoredDocs(parents.subarray(0, count), scores);
}
