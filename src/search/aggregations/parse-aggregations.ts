import { ApiError, illegalArgument } from '../../common/errors.ts';
import { isJsonObject, tokenNameOf, type Json, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { parsingError } from '../queries/query-type.ts';
import { AGGREGATION_TYPES } from './aggregation-types.ts';
import type { AggregationNode } from './aggregator.ts';
import { arrangePipelines } from './pipelines/arrange.ts';
import { hasPipelines, isPipeline, PIPELINE_TYPES } from './pipelines/pipeline-types.ts';

export type { AggregationNode };

export function parseAggregations(json: JsonObject): AggregationNode[] {
  const nodes = parseLevel(json);
  return hasPipelines(nodes) ? arrangePipelines(nodes) : nodes;
}

function parseLevel(json: JsonObject): AggregationNode[] {
  return Object.entries(json).map(([name, definition]) => parseAggregation(name, definition));
}

function parseAggregation(name: string, definition: Json): AggregationNode {
  if (!/^[^[\]>]+$/.test(name)) {
    throw parsingError(
      `Invalid aggregation name [${name}]. Aggregation names can contain any character except '[', ']', and '>'`,
    );
  }
  const members = new Members(definition, name);
  const meta = members.object('meta');
  const [aggs = {}, aggregations = {}] = [members.object('aggs'), members.object('aggregations')];
  if (Object.keys(aggs).length > 0 && Object.keys(aggregations).length > 0)
    throw parsingError(`Found two sub aggregation definitions under [${name}]`);

  const [type, second] = members.remaining();
  if (type === undefined) throw parsingError(`Missing definition for aggregation [${name}]`);
  if (second !== undefined)
    throw parsingError(`Found two aggregation type definitions in [${name}]: [${type}] and [${second}]`);
  const body = members.any(type) ?? null;
  if (!isJsonObject(body))
    throw parsingError(`Expected [START_OBJECT] under [${type}], but got a [${tokenNameOf(body)}] in [${name}]`);
  if (isPipeline({ type })) {
    if (Object.keys({ ...aggs, ...aggregations }).length > 0)
      throw illegalArgument(`Aggregation [${name}] cannot define sub-aggregations`);
    const pipeline = PIPELINE_TYPES[type];
    return { name, type, options: pipeline.parse(new Members(body, type, pipeline.errorType)), meta, children: [] };
  }
  if (!Object.hasOwn(AGGREGATION_TYPES, type)) {
    const known = Object.keys({ ...AGGREGATION_TYPES, ...PIPELINE_TYPES })
      .sort()
      .join(', ');
    throw new ApiError('parsing_exception', `Unknown aggregation type [${type}]. Ballast supports [${known}]`, {
      cause: new ApiError('named_object_not_found_exception', `unknown field [${type}]`),
    });
  }

  const options = AGGREGATION_TYPES[type].parse(new Members(body, type, 'x_content_parse_exception'));
  const children = [...parseLevel(aggs), ...parseLevel(aggregations)];
  if (children.length > 0 && !AGGREGATION_TYPES[type].takesChildren) {
    throw new ApiError(
      'aggregation_initialization_exception',
      `Aggregator [${name}] of type [${type}] cannot accept sub-aggregations`,
    );
  }
  return { name, type, options, meta, children };
}
