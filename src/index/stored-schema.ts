import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject } from '../json/value.ts';
import type { IndexMetadata } from './manifest.ts';
import { parseMapping } from './mapping/parse-mapping.ts';
import { Schema } from './mapping/schema.ts';
import { renderMapping } from './mapping/tree.ts';

export function schemaOf({ mapping, settings }: IndexMetadata): Schema {
  return new Schema(parseMapping(parseJson(mapping) as JsonObject), settings);
}

export function withSchema(
  metadata: Pick<IndexMetadata, 'name' | 'uuid'>,
  { mapping, settings }: Schema,
): IndexMetadata {
  return { name: metadata.name, uuid: metadata.uuid, settings, mapping: stringifyJson(renderMapping(mapping)) };
}
