import { illegalArgument } from '../../common/errors.ts';
import { componentsOf, type Metric, type Spelling } from '../../index/mapping/fields/vector/values.ts';
import { stringifyJson } from '../../json/stringify.ts';
import {
  isJsonObject,
  RawJson,
  type Json,
  type JsonObject,
  type JsonOutput,
  type JsonOutputObject,
} from '../../json/value.ts';
import { javaFloat } from '../../json/java-number.ts';
import { paramsText } from '../../request/script-body.ts';
import { parseValue } from '../../script/json-values.ts';
import { VECTOR_FUNCTIONS } from '../../script/library/vectors.ts';
import { tokenize, type Token } from '../../script/syntax/tokens.ts';
import type { ValueMap } from '../../script/values.ts';
import { readNativeScript } from '../../search/scripting/native-scripts.ts';
import { readVector } from '../../search/vector/nearest-query.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import { spaceTypeOf } from './mappings.ts';
import type { RemoteField } from './remote-fields.ts';

export type FindField = (name: string) => RemoteField | undefined;

/** The plug-in's own functions, by their metrics. */
const REMOTE_FUNCTIONS: Readonly<Record<Metric, string>> = {
  euclidean: 'l2Squared',
  cosine: 'cosineSimilarity',
  inner_product: 'innerProduct',
  manhattan: 'l1Norm',
  chebyshev: 'lInfNorm',
  hamming: 'hamming',
};
/** A longer script goes to the cluster as it is, since rewriting takes time that grows faster than its length. */
const LONGEST_SOURCE = 8192;
const MENTIONS_VECTORS = new RegExp(
  [...Object.keys(VECTOR_FUNCTIONS), 'decayDate', 'vectorValue', 'VectorValue'].join('|'),
);

/** A script that scores documents, as the cluster takes it. */
export function toRemoteScript(script: Json, find: FindField): JsonOutput {
  if (!isJsonObject(script)) return script;
  const { lang = 'painless', source = script.inline, params } = script;
  if (typeof source !== 'string') return script;
  const given = isJsonObject(params) ? params : {};
  if (lang === 'knn' || lang === 'vector') return toKnnScore(script, lang, source, given, find);
  if (lang !== 'painless' || source.length > LONGEST_SOURCE || !MENTIONS_VECTORS.test(source)) return script;
  const rewriter = new PainlessRewriter(source, given, find);
  const rewritten = rewriter.rewrite();
  // The parameters keep their spelling, since Painless tells `1.0` from `1`.
  const added = [...rewriter.added].map(([name, value]) => `,"${name}":${stringifyJson(value)}`).join('');
  const text = paramsText(given).trimEnd().slice(0, -1);
  return {
    source: rewritten,
    params: new RawJson(`${text}${Object.keys(given).length > 0 ? added : added.slice(1)}}`),
  };
}

export function knnScore({ remoteName }: RemoteField, vector: Float32Array, metric: Metric): JsonOutputObject {
  return {
    lang: 'knn',
    source: 'knn_score',
    params: { field: remoteName, query_value: spelt(vector), space_type: spaceTypeOf(metric) },
  };
}

export function spelt(vector: Float32Array): RawJson {
  return new RawJson(
    `[${Array.from(vector, (value) => (Number.isInteger(value) && Math.abs(value) < 1e7 ? value : javaFloat(value))).join()}]`,
  );
}

function toKnnScore(script: JsonObject, lang: string, source: string, params: JsonObject, find: FindField): JsonOutput {
  // The plug-in's own script also measures fields that are not vectors.
  if (source === 'knn_score' && !find(params.field as string)) return script;
  const { field: name, queryName, metric } = readNativeScript(lang, source, parseValue(paramsText(params)) as ValueMap);
  const remote = find(name);
  if (!remote) throw illegalArgument(`No vector field found for [${name}] in mapping`);
  const vector = vectorOf(params[queryName], remote, metric, 'little-endian');
  if (metric !== 'cosine' || remote.field.element !== 'byte') return knnScore(remote, vector, metric);
  // On bytes the plug-in's script has another scale.
  const text = 'doc[params.f].size() == 0 ? 0 : (1 + cosineSimilarity(params.q, doc[params.f])) / 2';
  return { source: text, params: { f: remote.remoteName, q: spelt(vector) } };
}

function vectorOf(json: Json, { field }: RemoteField, metric: Metric, spelling: Spelling): Float32Array {
  return componentsOf(readVector(json, field.name) ?? '', { ...field, metric, needsUnitLength: false }, spelling);
}

/** Renames calls and leaves all else as it was written. */
class PainlessRewriter {
  readonly added = new Map<string, JsonOutput>();
  private readonly tokens: Token[];

  constructor(
    private readonly source: string,
    private readonly params: JsonObject,
    private readonly find: FindField,
  ) {
    this.tokens = tokenize(source);
  }

  /** The text of the tokens `[from, to)`. */
  rewrite(from = 0, to = this.tokens.length - 1): string {
    const { tokens, source } = this;
    let text = '';
    for (let at = from, next; at < to; at = next) {
      const [replacement, end] = this.replacementAt(at) ?? [tokens[at].text, at + 1];
      next = end;
      text += replacement + source.slice(tokens[end - 1].at + tokens[end - 1].text.length, tokens[end].at);
    }
    return text;
  }

  private replacementAt(at: number): [text: string, end: number] | undefined {
    const { kind, text: name } = this.tokens[at];
    const previous = this.tokens[at - 1] as Token | undefined;
    if (kind !== 'name') return undefined;
    if (previous?.text === '.')
      return name === 'vectorValue' ? ['value', at + 1] : name === 'getVectorValue' ? ['getValue', at + 1] : undefined;
    const ends = this.endsOfArguments(at + 1);
    if (!ends) return undefined;
    const end = ends[ends.length - 1] + 1;
    const ranges = ends.map((each, i): [number, number] => [(ends[i - 1] ?? at + 1) + 1, each]);
    if (name === 'doc' && this.tokens[at + 1].text === '[') return [this.docOf(ranges[0]), end];
    // A function of the script's own hides one of the same name.
    if (this.tokens.some((token, i) => token.text === name && this.tokens[i - 1]?.kind === 'name')) return undefined;
    if (name.endsWith('Sparse')) throw notOnCluster(`The function [${name}]`, 'use [rank_features]');
    if (name === 'decayDate' && ranges.length === 3) {
      const [origin, value, period] = ranges.map((range) => this.rewrite(...range));
      const millis = this.constantIn(ranges[0]);
      const date = typeof millis === 'number' ? this.add(String(millis)) : origin;
      return [`decayDateExp(${date}, ${period}, '0', 0.5, ${value})`, end];
    }
    return Object.hasOwn(VECTOR_FUNCTIONS, name) && ranges.length === 2
      ? [this.call(name, ranges[0], ranges[1]), end]
      : undefined;
  }

  private call(name: string, query: [number, number], [from, to]: [number, number]): string {
    const { metric: wanted, valueOf, isElastic } = VECTOR_FUNCTIONS[name];
    const key: [number, number] = this.tokens[from].text === 'doc' ? [from + 2, to - 1] : [from, to];
    const [field, given] = [this.constantIn(key), this.constantIn(query)];
    const remote = typeof field === 'string' ? this.find(field) : undefined;
    const metric =
      remote?.field.element === 'bit' && (wanted === 'manhattan' || wanted === 'euclidean') ? 'hamming' : wanted;
    const vector =
      remote && given !== undefined && vectorOf(given, remote, metric, isElastic ? 'big-endian' : 'little-endian');
    const call = `${REMOTE_FUNCTIONS[metric]}(${vector ? this.add(spelt(vector)) : this.rewrite(...query)}, ${this.docOf(key)})`;
    return valueOf === Math.sqrt ? `Math.sqrt(${call})` : `((double) ${call})`;
  }

  private docOf(key: [number, number]): string {
    const name = this.constantIn(key);
    const remote = typeof name === 'string' ? this.find(name) : undefined;
    return `doc[${remote && remote.remoteName !== name ? this.add(remote.remoteName) : this.rewrite(...key)}]`;
  }

  /** Values go in as parameters, so no user's text becomes code, and the cluster compiles each script once. */
  private add(value: JsonOutput): string {
    const name = `ballast_${this.added.size}`;
    this.added.set(name, value);
    return `params.${name}`;
  }

  /** The value of a string, of `params.name` or of `params['name']`. */
  private constantIn([from, to]: [number, number]): Json | undefined {
    const [first, second, third] = this.tokens.slice(from, to);
    if (to - from === 1) return first.kind === 'string' ? first.text.slice(1, -1).replace(/\\(.)/g, '$1') : undefined;
    if (first?.text !== 'params' || to - from !== (second.text === '.' ? 3 : 4)) return undefined;
    const name = second.text === '.' ? third.text : this.constantIn([from + 2, from + 3]);
    return typeof name === 'string' && Object.hasOwn(this.params, name) ? this.params[name] : undefined;
  }

  /** Where each item ends in the brackets that open at a token. Undefined if none do, or they are not closed. */
  private endsOfArguments(open: number): number[] | undefined {
    const { tokens } = this;
    if (tokens[open].text !== '(' && tokens[open].text !== '[') return undefined;
    const ends: number[] = [];
    for (let at = open, depth = 0; at < tokens.length; at++) {
      const { kind, text } = tokens[at];
      if (kind !== 'symbol') continue;
      depth += Number('([{'.includes(text)) - Number(')]}'.includes(text));
      if (depth === 0) return [...ends, at];
      if (depth === 1 && text === ',') ends.push(at);
    }
    return undefined;
  }
}
