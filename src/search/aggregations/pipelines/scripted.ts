import { isJsonObject } from '../../../json/value.ts';
import { Members } from '../../../request/members.ts';
import type { ContextName } from '../../../script/contexts.ts';
import type { ScriptSpec } from '../../../script/script-spec.ts';
import { Double, type Value } from '../../../script/values.ts';
import { readGapPolicy, readRequiredScript, required, type PipelineOptions } from './pipeline.ts';
import type { Bucket } from './results.ts';
import type { Stage } from './stage.ts';

export interface ScriptedOptions extends PipelineOptions {
  readonly script: ScriptSpec;
  /** What the script's `params` call each path. */
  readonly variables: readonly string[];
}

/** A script that is run on the values that its paths have in a bucket. */
export interface BucketFunction {
  read(bucket: Bucket): (number | undefined)[];
  run(values: readonly (number | undefined)[]): Value;
}

/** Refuses any member that is left. */
export function finishWithScript(members: Members): ScriptedOptions {
  const named = required(members.any('buckets_path'), 'buckets_path');
  const options = { script: readRequiredScript(members), gapPolicy: readGapPolicy(members) };
  members.finish();
  if (isJsonObject(named)) {
    const [variables, byName] = [Object.keys(named), new Members(named, 'buckets_path')];
    return { ...options, variables, paths: variables.map((name) => byName.string(name) ?? '') };
  }
  const paths = members.strings('buckets_path') ?? [];
  return { ...options, paths, variables: Array.isArray(named) ? paths.map((_, i) => `_value${i}`) : ['_value'] };
}

export function bucketFunction(options: ScriptedOptions, context: ContextName, stage: Stage): BucketFunction {
  const readers = options.paths.map((path) => stage.reader(path));
  const script = stage.compile(options.script, context);
  return {
    read: (bucket) => readers.map((read) => read(bucket)),
    run(values) {
      for (const [i, value] of values.entries())
        script.setParam(options.variables[i], value === undefined ? null : new Double(value));
      return script.run();
    },
  };
}
