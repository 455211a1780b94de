import { DoubleList } from '../../codec/lists.ts';
import { illegalArgument } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Meter } from '../../runtime/memory.ts';
import { parseScript, type ScriptSpec } from '../../script/script-spec.ts';
import { numberOf } from '../../script/values.ts';
import type { RunOnDocument } from '../scripting/document-script.ts';
import type { ValueSource } from './sort-modes.ts';

export interface ScriptSort {
  readonly spec: ScriptSpec;
  readonly isText: boolean;
}

export function readScriptSort(members: Members): ScriptSort {
  const [script, type] = [members.any('script'), members.choice('type', ['number', 'string'])];
  if (script === undefined || type === undefined) throw illegalArgument('Required [script, type]');
  return { spec: members.within('script', () => parseScript(script)), isText: type === 'string' };
}

export function scriptedNumbers(run: RunOnDocument, meter: Meter): ValueSource {
  const results = new DoubleList(meter);
  return (docs, count, scores) => {
    results.length = 0;
    for (let i = 0; i < count; i++) {
      const result = numberOf(run(docs[i], scores[i])) ?? NaN;
      // NaN has no place among the keys, and Java puts it after all numbers.
      results.push(Number.isNaN(result) ? Infinity : result);
    }
    return { count, values: results.values, residuals: undefined, rows: undefined };
  };
}
