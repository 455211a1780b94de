import { ApiError, illegalArgument, unsupported } from '../common/errors.ts';
import { notANumber } from '../common/units.ts';
import { textOf, type Settings } from './settings.ts';
import { boolean } from './value-types.ts';

export interface Similarity {
  readonly k1: number;
  readonly b: number;
  /** A match scores its boost, however rare its terms are. */
  readonly isBoolean?: boolean;
}

export const SIMILARITY_PREFIX = 'index.similarity.';

const DEFAULT_SIMILARITY: Similarity = { k1: 1.2, b: 0.75 };
const BOOLEAN_SIMILARITY: Similarity = { k1: 0, b: 0, isBoolean: true };
/** Both score on Elasticsearch's scale, which is k1 + 1 times that of OpenSearch's BM25. */
const BM25_TYPES = ['BM25', 'LegacyBM25'];
const OTHER_TYPES = ['classic', 'DFR', 'DFI', 'IB', 'LMDirichlet', 'LMJelinekMercer', 'scripted'];
const PARAMETERS = ['type', 'k1', 'b', 'discount_overlaps'];

/** The similarity that a mapping calls `name`, if there is one. `default` and the names of the types always exist. */
export function readSimilarity(settings: Settings, name: string): Similarity | undefined {
  const type = settings[`${SIMILARITY_PREFIX}${name}.type`];
  if ((type ?? name) === 'boolean') return BOOLEAN_SIMILARITY;
  if (type === undefined) {
    return name === 'default' || BM25_TYPES.includes(name) ? DEFAULT_SIMILARITY : undefined;
  }
  return { k1: readParameter(settings, name, 'k1'), b: readParameter(settings, name, 'b') };
}

export function validateSimilarities(settings: Settings): void {
  const parametersByName = new Map<string, string[]>();
  for (const key of Object.keys(settings)) {
    if (!key.startsWith(SIMILARITY_PREFIX)) continue;
    const [name, ...rest] = key.slice(SIMILARITY_PREFIX.length).split('.');
    const parameters = parametersByName.get(name) ?? [];
    parameters.push(rest.join('.'));
    parametersByName.set(name, parameters);
  }
  for (const [name, parameters] of parametersByName) validateSimilarity(settings, name, parameters);
}

function validateSimilarity(settings: Settings, name: string, parameters: string[]): void {
  const group = SIMILARITY_PREFIX + name;
  if (BM25_TYPES.includes(name) || name === 'boolean' || name === 'classic') {
    throw illegalArgument(`illegal value for [${group}] cannot redefine built-in similarity`);
  }
  if (!parameters.includes('type')) throw illegalArgument(`Similarity [${name}] must have an associated type`);
  const type = textOf(settings[`${group}.type`]);
  if (OTHER_TYPES.includes(type)) throw unsupported(`similarity type [${type}] of [${name}]`);
  if (!BM25_TYPES.includes(type) && type !== 'boolean')
    throw illegalArgument(`Unknown Similarity type [${type}] for [${name}]`);

  const unknown = parameters.filter((parameter) =>
    type === 'boolean' ? parameter !== 'type' : !PARAMETERS.includes(parameter),
  );
  if (unknown.length > 0) {
    throw illegalArgument(`Unknown settings for similarity of type [${type}]: [${unknown.join(', ')}]`);
  }
  const k1 = readParameter(settings, name, 'k1');
  if (k1 < 0 || Math.fround(k1) === Infinity) {
    throw illegalArgument(`illegal k1 value: ${k1}, must be a non-negative finite value`);
  }
  const b = readParameter(settings, name, 'b');
  if (b < 0 || b > 1) throw illegalArgument(`illegal b value: ${b}, must be between 0 and 1`);
  const discountOverlaps = `${group}.discount_overlaps`;
  boolean.parse(textOf(settings[discountOverlaps] ?? 'true'), discountOverlaps);
}

function readParameter(settings: Settings, name: string, parameter: 'k1' | 'b'): number {
  const spelling = settings[`${SIMILARITY_PREFIX}${name}.${parameter}`];
  if (spelling === undefined) return DEFAULT_SIMILARITY[parameter];
  const text = textOf(spelling);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  const reason = `Failed to parse float setting [${parameter}] with value [${text}]`;
  throw new ApiError('settings_exception', reason, { cause: notANumber(text) });
}
