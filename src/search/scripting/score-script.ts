import { ApiError, illegalArgument } from '../../common/errors.ts';
import { BPACK_SPACES } from '../../index/mapping/fields/vector/bpack-vector.ts';
import { SPACE_TYPES } from '../../index/mapping/fields/vector/knn-vector.ts';
import { USUAL_SCORING, weighted } from '../../index/mapping/fields/vector/scores.ts';
import type { Metric } from '../../index/mapping/fields/vector/values.ts';
import { VECTOR_METRICS } from '../../index/mapping/fields/vector/vector.ts';
import { Measure } from '../../index/nearest/measure.ts';
import { allocate } from '../../runtime/memory.ts';
import { parseValue } from '../../script/json-values.ts';
import { storedScript, type ScriptSpec } from '../../script/script-spec.ts';
import { textOf, type Double, type ValueMap } from '../../script/values.ts';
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

/** A script that is only a name, with the names of its parameters. */
interface NativeScript {
  readonly lang: string;
  readonly vector: string;
  readonly metric: string;
  readonly metrics: ReadonlyMap<string, Metric>;
  readonly usualMetric?: string;
}

const NATIVE_SCRIPTS = new Map<string, NativeScript>([
  [
    'vector_score',
    {
      lang: 'vector',
      vector: 'vector',
      metric: 'metric',
      metrics: new Map(VECTOR_METRICS.map((name) => [name, name])),
      usualMetric: 'euclidean',
    },
  ],
  ['knn_score', { lang: 'knn', vector: 'query_value', metric: 'space_type', metrics: SPACE_TYPES }],
  [
    'bpack_knn_script',
    { lang: 'knn', vector: 'vector', metric: 'space', metrics: BPACK_SPACES, usualMetric: 'cosine' },
  ],
]);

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
  const native = NATIVE_SCRIPTS.get(source);
  if (native?.lang !== lang) throw illegalArgument(`Unknown script name ${source}`);
  const names = ['field', native.vector, native.metric];
  const [field, query, metricName] = names.map((name) => {
    const value = params.get(name) ?? (name === native.metric ? native.usualMetric : undefined);
    if (value === undefined) throw illegalArgument(`Missing parameter [${name}]`);
    return value;
  });
  const other = [...params.keys()].find((name) => !names.includes(name as string));
  if (other !== undefined)
    throw illegalArgument(`[${source}] takes the parameters [${names.join(', ')}], and not [${textOf(other)}]`);
  const metric = native.metrics.get(textOf(metricName).toLowerCase());
  if (!metric)
    throw illegalArgument(
      `[${native.metric}] must be one of [${[...native.metrics.keys()].join(', ')}], not [${textOf(metricName)}]`,
    );
  const { space, vector } = comparisonOf(index.schema, textOf(field), metric, query, 'little-endian');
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
