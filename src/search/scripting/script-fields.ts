import { ApiError, illegalArgument } from '../../common/errors.ts';
import { RawJson } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { stringifyValue } from '../../script/json-values.ts';
import { JavaArray } from '../../script/runtime/objects.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { Value } from '../../script/values.ts';
import { readSetting } from '../../settings/settings.ts';
import type { HitPartType } from '../fetch/hit-part.ts';
import { Planner } from '../queries/planner.ts';
import { bindScript } from './document-script.ts';

interface ScriptField {
  readonly name: string;
  readonly script: ScriptSpec;
  readonly ignoresFailure: boolean;
}

export const scriptFieldsPart: HitPartType<ScriptField[]> = {
  read(members) {
    const fields = Object.entries(members.object('script_fields') ?? {}).map(([name, json]) => {
      const field = new Members(json, 'script_fields');
      const [script, ignoresFailure = false] = [field.any('script'), field.boolean('ignore_failure')];
      field.finish();
      if (script === undefined) throw field.error(`[${name}] has no [script]`);
      return { name, script: parseScript(script), ignoresFailure };
    });
    return fields.length > 0 ? fields : undefined;
  },

  hidesSource: () => true,

  bind(fields, { index, job, plannerOptions }) {
    const limit = readSetting(index.schema.settings, 'index.max_script_fields');
    if (fields.length > limit) {
      const reason = `Trying to retrieve too many script_fields. Must be less than or equal to: [${limit}] but was [${fields.length}].`;
      throw illegalArgument(
        `${reason} This limit can be set by changing the [index.max_script_fields] index level setting.`,
      );
    }
    const setting = new Planner(index, job, plannerOptions);
    const scripts = fields.map(({ script }) => bindScript(script, 'field', setting));
    return function* (hit) {
      for (const [i, { name, ignoresFailure }] of fields.entries()) {
        try {
          const texts = yield* job.once(() => valuesIn(scripts[i].runOn(hit.segment, hit.doc, 0)).map(stringifyValue));
          job.charge(texts.reduce((bytes, text) => bytes + 32 + 2 * text.length, 0));
          if (texts.length > 0)
            hit.fields.set(
              name,
              texts.map((text) => new RawJson(text)),
            );
        } catch (error) {
          if (!ignoresFailure || !(error instanceof ApiError) || error.status !== 400) throw error;
        }
      }
    };
  },
};

/** A collection gives its elements, and all else, an array too, is one value. */
function valuesIn(result: Value): Value[] {
  const isCollection = (Array.isArray(result) && !(result instanceof JavaArray)) || result instanceof Set;
  if (!isCollection) return [result];
  // The whole is checked first, as its parts could each be nearly too large.
  stringifyValue(result);
  return [...result];
}
