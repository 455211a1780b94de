import { ApiError, illegalArgument, unsupported } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import {
  passagesPathOf,
  propertiesOf,
  semanticFieldsOf,
  type SemanticField,
} from '../../index/mapping/semantic-fields.ts';
import { stringifyJson } from '../../json/stringify.ts';
import {
  entriesIn,
  isJsonObject,
  type Json,
  type JsonObject,
  type JsonOutput,
  type JsonOutputObject,
} from '../../json/value.ts';
import { INNER_QUERIES } from '../../request/inner-queries.ts';
import { Members } from '../../request/members.ts';
import type { QueryVectors } from './query-vectors.ts';

/** Where a query stands. */
export interface Place {
  /** How many documents a `semantic` query finds. */
  readonly depth: number;
  /** Of the `bool` queries around it. It finds the nearest that pass them. */
  readonly filters: readonly JsonOutput[];
}

interface Target {
  readonly field: SemanticField;
  /** Undefined if it is so in all that are searched. */
  readonly indices: readonly string[] | undefined;
}

const MATCH_NONE = { match_none: {} };
const LEAST_CANDIDATES = 100;
const MOST_CANDIDATES = 10_000;

/** Rewrites the queries that name texts or `semantic_text` fields into those that name vectors. */
export class QueryRewriter {
  constructor(
    private readonly mappings: ReadonlyMap<string, JsonObject>,
    private readonly vectors: QueryVectors,
    /** Whether documents are changed by what matches. Then nearness is never taken for granted. */
    private readonly isDestructive: boolean,
  ) {}

  get semanticNames(): string[] {
    return [...new Set([...this.mappings.values()].flatMap(semanticFieldsOf).map(({ name }) => name))];
  }

  async query(json: Json, place: Place): Promise<JsonOutput> {
    if (Array.isArray(json)) return inTurn(json, (each) => this.query(each, place));
    const [[type, body] = ['', null], second] = entriesIn(json);
    if (second || !isJsonObject(body)) return json;
    if (type === 'semantic') return this.semantic(body, place);
    if (type === 'match') return (await this.match(body, place)) ?? json;
    if (type === 'knn') return this.knn(body, place);
    const inner = INNER_QUERIES.get(type);
    if (!inner) return json;
    const result: Record<string, JsonOutput> = { ...body };
    const free = { ...place, filters: [] };
    const narrowing = type === 'bool' ? ['filter', 'must_not'].filter((key) => body[key] !== undefined) : [];
    for (const key of narrowing) result[key] = await this.query(body[key], free);
    const own = narrowing
      .map((key) => ({ bool: { [key]: result[key] } }))
      .filter((each) => !stringifyJson(each).includes('"inner_hits"'));
    const within = type === 'nested' ? free : { ...place, filters: [...place.filters, ...own] };
    for (const key of inner)
      if (body[key] !== undefined && !narrowing.includes(key)) result[key] = await this.query(body[key], within);
    if (Array.isArray(body.functions))
      result.functions = await inTurn(body.functions, (each) => this.at(each, ['filter'], free));
    return { [type]: result };
  }

  /** An object with the query at a path rewritten. */
  async at(json: Json, [key, ...rest]: readonly string[], place: Place): Promise<JsonOutput> {
    if (!isJsonObject(json) || json[key] === undefined) return json;
    return { ...json, [key]: await (rest.length > 0 ? this.at(json[key], rest, place) : this.query(json[key], place)) };
  }

  /** A `knn` section, which only the retrievers around it narrow. */
  async section(json: Json, place: Place): Promise<JsonOutput> {
    if (!isJsonObject(json)) return json;
    const targets = this.targetsOf(json.field);
    if (targets.length > 1)
      throw illegalArgument(
        `the indices have different models for [${targets[0].field.name}], so use a [semantic] query`,
      );
    return this.knnOptions(json, targets.at(0)?.field, place);
  }

  private async knn(body: JsonObject, place: Place): Promise<JsonOutput> {
    const targets = this.targetsOf(body.field);
    if (targets.length > 0) return this.inPassages(targets, (field) => this.knnOptions(body, field, place));
    return {
      knn: typeof body.field === 'string' ? await this.knnOptions(body, undefined, { ...place, filters: [] }) : body,
    };
  }

  private async knnOptions(
    json: JsonObject,
    field: SemanticField | undefined,
    place: Place,
  ): Promise<JsonOutputObject> {
    const { query_vector_builder: builder, ...options } = json;
    if (builder !== undefined && json.query_vector !== undefined)
      throw illegalArgument('cannot provide both [query_vector_builder] and [query_vector]');
    const filters = [
      ...place.filters,
      ...(await inTurn([json.filter ?? []].flat(), (each) => this.query(each, { ...place, filters: [] }))),
    ];
    return {
      ...options,
      field: field ? `${passagesPathOf(field)}.vector` : json.field,
      query_vector:
        builder === undefined ? json.query_vector : await this.vectors.build(builder, field?.searchInferenceId),
      filter: filters.length > 0 ? filters : undefined,
    };
  }

  private async semantic(body: JsonObject, place: Place): Promise<JsonOutput> {
    const members = new Members(body, 'semantic', 'x_content_parse_exception');
    const [name, text] = [members.string('field'), members.string('query')];
    const [boost, queryName] = [members.double('boost'), members.string('_name')];
    members.finish();
    if (name === undefined || text === undefined) throw members.error('needs a [field] and a [query]');
    for (const mapping of this.mappings.values()) {
      if (semanticFieldsOf(mapping).some((field) => field.name === name)) continue;
      const type = [...propertiesOf(mapping)].find((property) => property.name === name)?.json.type;
      if (typeof type === 'string')
        throw illegalArgument(`Field [${name}] of type [${type}] does not support [semantic] queries`);
    }
    return { bool: { must: await this.nearest(name, text, place), boost, _name: queryName } };
  }

  /** As in Elasticsearch, it goes by meaning where its field is a `semantic_text`. */
  private async match(body: JsonObject, place: Place): Promise<JsonOutput | undefined> {
    const [[name, given] = ['', null], second] = entriesIn(body);
    const targets = second ? [] : this.targetsOf(name);
    if (targets.length === 0) return undefined;
    if (this.isDestructive)
      throw illegalArgument(
        `[match] on the [semantic_text] field [${name}] finds the nearest documents, whatever their words: use [multi_match] or [semantic]`,
      );
    const members = new Members(isJsonObject(given) ? given : { query: given }, 'match');
    const [text, boost, queryName] = [members.string('query'), members.double('boost'), members.string('_name')];
    if (text === undefined) throw new ApiError('parsing_exception', 'No text specified for text query');
    const [option] = members.remaining();
    if (option !== undefined)
      throw unsupported(
        `[${option}] in a [match] on the [semantic_text] field [${name}], whose words [multi_match] searches,`,
      );
    const semanticIndices = [...this.mappings].filter(([, mapping]) =>
      semanticFieldsOf(mapping).some((field) => field.name === name),
    );
    const byWords = {
      bool: {
        must: { match: { [name]: text } },
        must_not: { terms: { _index: semanticIndices.map(([index]) => index) } },
      },
    };
    const should = [
      await this.nearest(name, text, place),
      ...(semanticIndices.length < this.mappings.size ? [byWords] : []),
    ];
    return { bool: { should, boost, _name: queryName } };
  }

  /** A text without words is near to nothing. */
  async nearest(name: string, text: string, { depth, filters }: Place): Promise<JsonOutput> {
    return this.inPassages(text.trim() === '' ? [] : this.targetsOf(name), async (field) => ({
      field: `${passagesPathOf(field)}.vector`,
      query_vector: await this.vectors.ofText(field.searchInferenceId, text),
      k: depth,
      num_candidates: Math.max(Math.min(Math.ceil(1.5 * depth), MOST_CANDIDATES), LEAST_CANDIDATES, depth),
      filter: filters.length > 0 ? filters : undefined,
    }));
  }

  /** A document scores as its nearest passage. */
  private async inPassages(
    targets: readonly Target[],
    optionsFor: (field: SemanticField) => Promise<JsonOutput>,
  ): Promise<JsonOutput> {
    const clauses = await inTurn(targets, async ({ field, indices }) => {
      const nested = {
        path: passagesPathOf(field),
        score_mode: 'max',
        ignore_unmapped: true,
        query: { knn: await optionsFor(field) },
      };
      return indices ? { bool: { filter: { terms: { _index: indices } }, must: { nested } } } : { nested };
    });
    return clauses.length > 1 ? { bool: { should: clauses } } : (clauses.at(0) ?? MATCH_NONE);
  }

  /** One for each model that the indices have for a field. */
  private targetsOf(name: Json | undefined): Target[] {
    const byModel = new Map<string, { field: SemanticField; indices: string[] }>();
    for (const [index, mapping] of this.mappings) {
      const field = semanticFieldsOf(mapping).find((each) => each.name === name);
      if (!field) continue;
      const target = byModel.get(field.searchInferenceId) ?? { field, indices: [] };
      byModel.set(field.searchInferenceId, target);
      target.indices.push(index);
    }
    const targets = [...byModel.values()];
    if (new Set(targets.map(({ field }) => field.dimensions)).size > 1)
      throw illegalArgument(
        `the models that the indices have for [${targets[0].field.name}] differ in their dimensions, so they cannot be searched together`,
      );
    return targets.map(({ field, indices }) => ({ field, indices: targets.length > 1 ? indices : undefined }));
  }
}
