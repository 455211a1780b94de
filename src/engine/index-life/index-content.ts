import { ApiError, illegalArgument } from '../../common/errors.ts';
import { mappingError } from '../../index/mapping/options.ts';
import { parseMapping } from '../../index/mapping/parse-mapping.ts';
import { Schema } from '../../index/mapping/schema.ts';
import type { RootMapping } from '../../index/mapping/tree.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Alias } from '../aliases/alias.ts';
import { parseAliases } from '../aliases/parse-aliases.ts';

/** What a request gives to a new index, or to a template. */
export interface GivenContent {
  readonly settings?: JsonObject;
  readonly mappings?: JsonObject;
  readonly aliases?: readonly Alias[];
}

export function readContent(members: Members, isTyped: boolean): GivenContent {
  // PHP clients write an empty object as an empty array, and typed clients write what is not set as null.
  const [settings, mappings, aliases] = ['settings', 'mappings', 'aliases'].map((name) => {
    const value = members.any(name);
    return value === null || (Array.isArray(value) && value.length === 0) ? undefined : members.object(name);
  });
  return { settings, mappings: mappings && withoutType(mappings, isTyped), aliases: aliases && parseAliases(aliases) };
}

/** Whether mappings stand under the name of a type, as they did before Elasticsearch 7. */
export function isTypedCall(params: Params): boolean {
  return params.boolean('include_type_name') ?? false;
}

export function withoutType(mapping: JsonObject, isTyped: boolean): JsonObject {
  const [[key, inner] = [], ...others] = Object.entries(mapping);
  const isType = key === '_doc' || key === '_default_' || (key !== 'properties' && !key?.startsWith('_'));
  if (isTyped && isType && others.length === 0 && isJsonObject(inner)) return inner;
  if (mapping._doc !== undefined) throw illegalArgument('The mapping definition cannot be nested under a type');
  return mapping;
}

export function parseNewMapping(json: JsonObject): RootMapping {
  try {
    return parseMapping(json);
  } catch (error) {
    throw error instanceof ApiError && !error.message.startsWith('[copy_to]') ? asMappingError(error) : error;
  }
}

/** A fault that only the whole mapping or the settings show keeps its type, as in OpenSearch. */
export function buildSchema(json: JsonObject, settings: Settings): Schema {
  const mapping = parseNewMapping(json);
  try {
    return new Schema(mapping, settings);
  } catch (error) {
    throw error instanceof ApiError && error.type === 'mapper_parsing_exception' ? asMappingError(error) : error;
  }
}

function asMappingError(error: ApiError): ApiError {
  return mappingError(`Failed to parse mapping [_doc]: ${error.message}`, error);
}
