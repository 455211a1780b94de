// What scripts see of vectors. Searches supply the values and measure the distances.
import { parseDuration } from '../../common/units.ts';
import { arrayOf } from '../runtime/containers.ts';
import { thrown } from '../runtime/exceptions.ts';
import { asDouble } from '../runtime/primitives.ts';
import { paid, spend } from '../runtime/run.ts';
import { Float, JavaObject, textOf, type Value } from '../values.ts';
import { DocValues, type ScriptDocument } from './document-values.ts';
import { methodsOf, tableOf, type MethodTable } from './java-class.ts';
import { DateTime } from './time/date-time.ts';

export type ScriptMetric = 'euclidean' | 'cosine' | 'inner_product' | 'manhattan' | 'chebyshev' | 'hamming';

export interface VectorFunction {
  readonly metric: ScriptMetric;
  /** Takes the metric's distance, in which the Euclidean is squared and similarities are negated. */
  readonly valueOf: (distance: number) => number;
  /** Whether a query in base64 has the byte order of Elasticsearch. */
  readonly isElastic: boolean;
}

const same = (distance: number): number => distance;
const negated = (distance: number): number => 0 - distance;

/** Those of Elasticsearch, of OpenSearch, and of the `vector` type. Each takes a query and a field. */
export const VECTOR_FUNCTIONS: Readonly<Record<string, VectorFunction>> = {
  cosineSimilarity: { metric: 'cosine', valueOf: negated, isElastic: true },
  dotProduct: { metric: 'inner_product', valueOf: negated, isElastic: true },
  l1norm: { metric: 'manhattan', valueOf: same, isElastic: true },
  l2norm: { metric: 'euclidean', valueOf: Math.sqrt, isElastic: true },
  hamming: { metric: 'hamming', valueOf: same, isElastic: true },
  l2Squared: { metric: 'euclidean', valueOf: same, isElastic: false },
  l1Norm: { metric: 'manhattan', valueOf: same, isElastic: false },
  lInfNorm: { metric: 'chebyshev', valueOf: same, isElastic: false },
  innerProduct: { metric: 'inner_product', valueOf: negated, isElastic: false },
  euclidean: { metric: 'euclidean', valueOf: Math.sqrt, isElastic: false },
  cosine: { metric: 'cosine', valueOf: negated, isElastic: false },
  innerproduct: { metric: 'inner_product', valueOf: negated, isElastic: false },
  hammings: { metric: 'hamming', valueOf: same, isElastic: false },
};

const SPARSE_FUNCTIONS = ['cosineSimilarity', 'dotProduct', 'l1norm', 'l2norm'];

/** A document's vector. Its components are read only if a script wants them. */
export class StoredVector extends JavaObject {
  constructor(readonly read: () => Iterable<number>) {
    super();
  }

  get className(): string {
    return 'float[]';
  }

  toString(): string {
    return textOf(this.asJson());
  }

  override asJson(): Value {
    return arrayOf(
      'float',
      Array.from(this.read(), (value) => new Float(value)),
    );
  }
}

/** `doc[field]` for a field of vectors. */
export class VectorValues extends DocValues {
  field = '';

  override valueAt(index: number): Value {
    const vector = super.valueAt(index);
    return vector instanceof StoredVector ? vector.asJson() : vector;
  }
}

export function missingVector(): Error {
  return thrown('IllegalArgumentException', "A document doesn't have a value for a vector field!");
}

function vectorIn(values: DocValues): number[] {
  const [vector] = values;
  if (vector instanceof StoredVector) return [...vector.read()];
  throw values instanceof VectorValues
    ? missingVector()
    : thrown('IllegalArgumentException', 'the field is not a vector');
}

function fieldNamed(field: Value): string {
  if (typeof field === 'string') return field;
  if (field instanceof VectorValues) return field.field;
  throw thrown('IllegalArgumentException', "a vector function needs the name of a vector field, or doc['name']");
}

export function vectorMethods(): MethodTable {
  return methodsOf<DocValues>()({
    'def getVectorValue()': (self) => new StoredVector(() => vectorIn(self)).asJson(),
    'float getMagnitude()': (self) => Math.fround(Math.hypot(...vectorIn(self))),
  });
}

export function vectorHelpers(): MethodTable {
  const dense = tableOf(VECTOR_FUNCTIONS, (name, definition) => ({
    [`double ${name}(def,def)`]: (doc: ScriptDocument, query: Value, field: Value) =>
      definition.valueOf(doc.distanceTo(query, fieldNamed(field), definition)),
  }));
  const sparse = SPARSE_FUNCTIONS.map((name) => {
    const { metric, valueOf } = VECTOR_FUNCTIONS[name];
    const run = (doc: ScriptDocument, query: Map<Value, Value>, field: Value): number =>
      valueOf(sparseDistance(metric, query, doc.get(fieldNamed(field)) as DocValues));
    return [`double ${name}Sparse(Map,def)`, run] as const;
  });
  return {
    ...dense,
    ...Object.fromEntries(sparse),
    ...methodsOf<ScriptDocument>()({
      'double cosineSimilarity(List,def,double)': (doc, query, field, givenLength) =>
        (-doc.distanceTo(query, fieldNamed(field), VECTOR_FUNCTIONS.cosine) * Math.hypot(...query.map(asDouble))) /
        givenLength,
      'double decayDate(def,def,String)'(doc, origin, value, period) {
        const halfLife = parseDuration(paid(period), 'decayDate');
        if (halfLife <= 0) throw thrown('IllegalArgumentException', 'the period of [decayDate] must be positive');
        return 0.5 ** (Math.abs(millisOf(value, doc) - millisOf(origin, doc)) / halfLife);
      },
    }),
  };
}

function millisOf(date: Value, doc: ScriptDocument): number {
  if (date instanceof DocValues) return millisOf(date.valueAt(0), doc);
  if (date instanceof DateTime) return date.epochMillis;
  return typeof date === 'string' ? doc.parseDate(paid(date)) : asDouble(date);
}

function sparseDistance(metric: ScriptMetric, query: Map<Value, Value>, values: DocValues): number {
  if (!(values instanceof VectorValues) || values.length === 0) throw missingVector();
  const [vector] = values;
  if (!(vector instanceof Map)) throw thrown('IllegalArgumentException', `[${values.field}] is not a sparse_vector`);
  const given = new Map([...query].map(([key, weight]) => [textOf(key), weight]));
  spend(4 * (given.size + vector.size));
  let [sum, querySquares, ownSquares] = [0, 0, 0];
  for (const key of new Set([...given.keys(), ...(vector.keys() as Iterable<string>)])) {
    const [a, b] = [given.get(key), vector.get(key)].map((weight) => Math.fround(asDouble(weight ?? 0)));
    sum += metric === 'euclidean' ? (a - b) ** 2 : metric === 'manhattan' ? Math.abs(a - b) : -a * b;
    querySquares += a * a;
    ownSquares += b * b;
  }
  return metric === 'cosine' ? sum / Math.sqrt(querySquares * ownSquares) || 0 : sum;
}
