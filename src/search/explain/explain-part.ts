import type { HitPartType } from '../fetch/hit-part.ts';
import { Explainer } from './explainer.ts';
import { match, renderExplanation } from './explanation.ts';

export const explainPart: HitPartType<true> = {
  read(members, params) {
    const inBody = members.boolean('explain');
    return (params.boolean('explain') ?? inBody) || undefined;
  },

  *bind(_wanted, { index, job, query, plannerOptions, isRescored }) {
    const explainer = yield* Explainer.of(query, index, job, plannerOptions);
    return function* ({ segment, doc, score, members }) {
      const ofQuery = yield* explainer.explain(segment, doc);
      const isChanged = isRescored && Math.fround(score) !== ofQuery.value;
      members.set('_shard', `[${index.name}][0]`);
      members.set('_explanation', renderExplanation(isChanged ? match(score, 'rescored, from:', [ofQuery]) : ofQuery));
    };
  },
};
