import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { Double } from '../../script/values.ts';
import { NO_MATCH } from '../match/matcher.ts';
import { bindScript } from '../scripting/document-script.ts';
import type { ScoreFunctionType } from './score-function.ts';

export const scriptScore: ScoreFunctionType<ScriptSpec> = {
  parse(body, name) {
    const members = new Members(body, name);
    const script = members.any('script');
    members.finish();
    if (script === undefined) throw members.error("requires 'script' field");
    return parseScript(script);
  },

  bind(spec, context) {
    const script = bindScript(spec, 'score', context);
    return (segment, { docs, scores, count }, results) => {
      const run = script.in(segment);
      for (let i = 0; i < count; i++) {
        if (results[i] === NO_MATCH) continue;
        const result = run(docs[i], scores[i]) as Double;
        if (result.value < 0)
          throw illegalArgument(`script score function must not produce negative scores, but got: [${String(result)}]`);
        results[i] = result.value;
      }
    };
  },
};
