import { readNativeScript } from './native-scripts.ts';
import { ApiError } from '../../common/errors.ts';
import { USUAL_SCORING, weighted } from '../../index/mapping/fields/vector/scores.ts';
import { Measure } from '../../index/nearest/measure.ts';
import { allocate } from '../../runtime/memory.ts';
import { parseValue } from '../../script/json-values.ts';
import { storedScript, type ScriptSpec } from '../../script/script-spec.ts';
import type { Double, ValueMap } from '../../script/values.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import type { Segment } from '../../segment/segment.ts';
import type { Batch } from '../match/batch.ts';
import { NO_MATCH } from '../match/matcher.ts';
import { bindScript, type DocumentScript, type ScriptSetting } from './document-script.ts';
import { formulaOf, type Formula } from './similarity-formula.ts';
import { comparisonOf } from './vector-arguments.ts';

/** A script of any language that scores documents. */
export interface ScoreScript {
  readonly usesScore: boolean;
  readonly nanosPerDoc?: number;
  /** Calls `take` with the result for each of a batch's documents whose `wanted` is not `NO_MATCH`. A repeatable step. */
  run(segment: Segment, batch: Batch, wanted: Float64Array, take: (i: number, result: number) => void): void;
}

export function bindScoreScript(spec: ScriptSpec, setting: ScriptSetting): ScoreScript {
  const { storedScripts } = setting.surroundings;
  const { lang, source = '' } =
    spec.id !== undefined && storedScripts.has(spec.id) ? storedScript(spec.id, storedScripts) : spec;
  const readParams = (): ValueMap => parseValue(spec.params) as ValueMap;
  if (lang === 'knn' || lang === 'vector') return bindNative(lang, source, readParams(), setting);
  const script = bindScript(spec, 'score', setting);
  const formula = formulaOf(source, readParams);
  const measures = formula && measuresOf(formula, setting);
  return formula && measures ? onKernels(formula, measures, script, setting) : interpreted(script);
}

function interpreted(script: DocumentScript): ScoreScript {
  return {
    usesScore: script.usesScore,
    run(segment, { docs, scores, count }, wanted, take) {
      const run = script.in(segment);
      for (let i = 0; i < count; i++) if (wanted[i] !== NO_MATCH) take(i, (run(docs[i], scores[i]) as Double).value);
    },
  };
}

/** Undefined if an argument is wrong, which the interpreter then reports as it does any fault. */
function measuresOf({ calls }: Formula, { index, job }: ScriptSetting): Measure[] | undefined {
  try {
    return calls.map(({ definition: { metric, isElastic }, field, query }) => {
      const { space, vector } = comparisonOf(
        index.schema,
        field,
        metric,
        query,
        isElastic ? 'big-endian' : 'little-endian',
      );
      return new Measure(space, vector, job);
    });
  } catch (error) {
    if (error instanceof ApiError) return undefined;
    throw error;
  }
}

/** Only documents that lack a vector go through the interpreter. */
function onKernels(
  { evaluate }: Formula,
  measures: readonly Measure[],
  script: DocumentScript,
  { job }: ScriptSetting,
): ScoreScript {
  const distances = measures.map(() => allocate(job, Float64Array, WINDOW_SIZE));
  const inputs = new Float64Array(1 + measures.length);
  return {
    usesScore: script.usesScore,
    nanosPerDoc: measures[0].nanosPerDoc,
    run(segment, { docs, scores, count }, wanted, take) {
      const run = script.in(segment);
      measures.forEach((measure, call) => measure.measure(segment, docs, count, distances[call]));
      for (let i = 0; i < count; i++) {
        if (wanted[i] === NO_MATCH) continue;
        let hasAll = true;
        inputs[0] = Math.fround(scores[i]);
        for (let call = 0; call < distances.length; call++)
          hasAll = !Number.isNaN((inputs[1 + call] = distances[call][i])) && hasAll;
        take(i, hasAll ? evaluate(inputs) : (run(docs[i], scores[i]) as Double).value);
      }
    },
  };
}

/** A document without a vector scores 0. */
function bindNative(lang: string, source: string, params: ValueMap, { index, job }: ScriptSetting): ScoreScript {
  const { field, query, metric } = readNativeScript(lang, source, params);
  const { space, vector } = comparisonOf(index.schema, field, metric, query, 'little-endian');
  const [measure, scoring] = [new Measure(space, vector, job), USUAL_SCORING[space.metric]];
  const distances = allocate(job, Float64Array, WINDOW_SIZE);
  return {
    usesScore: false,
    nanosPerDoc: measure.nanosPerDoc,
    run(segment, { docs, count }, wanted, take) {
      measure.measure(segment, docs, count, distances);
      for (let i = 0; i < count; i++)
        if (wanted[i] !== NO_MATCH) take(i, Number.isNaN(distances[i]) ? 0 : weighted(scoring(distances[i]), 1));
    },
  };
}
