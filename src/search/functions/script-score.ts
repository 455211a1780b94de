import { illegalArgument } from '../../common/errors.ts';
import { javaDouble } from '../../json/java-number.ts';
import { Members } from '../../request/members.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import { bindScoreScript } from '../scripting/score-script.ts';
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
    const script = bindScoreScript(spec, context);
    return (segment, batch, results) =>
      script.run(segment, batch, results, (i, result) => {
        if (result < 0)
          throw illegalArgument(
            `script score function must not produce negative scores, but got: [${javaDouble(result)}]`,
          );
        results[i] = result;
      });
  },
};
