import { ApiError } from '../../common/errors.ts';
import type { Field } from './field.ts';
import { mappingError } from './options.ts';
import { splitFieldName } from './parse-mapping.ts';
import type { ObjectNode, SchemaNode } from './schema.ts';
import type { Dynamic } from './tree.ts';

/** Where a name leaves the mapping: `parent` has no child called `part`. */
export interface Gap {
  readonly kind: 'gap';
  readonly parent: ObjectNode;
  readonly part: string;
  readonly dynamic: Dynamic;
}

/** A key inside a field that takes whole objects. */
interface Keyed {
  readonly kind: 'keyed';
  readonly field: Field;
  readonly path: string;
}

/** What a key, which may have dots, leads to from an object. Only a copy enters objects that are not enabled. */
export function follow(object: ObjectNode, name: string, isCopy = false): SchemaNode | Gap | Keyed {
  let node: SchemaNode = object;
  const parts = splitKey(name);
  for (const [i, part] of parts.entries()) {
    if (node.kind === 'leaf') {
      const [field] = node.fields;
      if (field.indexAt && !isCopy) return { kind: 'keyed', field, path: parts.slice(i).join('.') };
      const { name: leaf, type } = field;
      throw mappingError(
        `Could not dynamically add mapping for field [${object.prefix}${name}]. ` +
          `Existing mapping for [${leaf}] must be of type object but found [${type}].`,
      );
    }
    if (!node.enabled && !isCopy) return { kind: 'gap', parent: node, part, dynamic: 'false' };
    const child: SchemaNode | undefined = node.children.get(part);
    if (!child && node.aliases.has(part)) throw cannotWriteToAlias(node.prefix + part, isCopy);
    if (!child) return { kind: 'gap', parent: node, part, dynamic: node.dynamic };
    node = child;
  }
  if (node.kind === 'object' && node.nesting && node.depth > object.depth + 1)
    throw mappingError(
      `The key [${name}] leads through one nested object to another. Spell the outer one as an object.`,
    );
  return node;
}

export function splitKey(name: string): string[] {
  try {
    return splitFieldName(name);
  } catch (error) {
    throw error instanceof ApiError ? mappingError('failed to parse', error) : error;
  }
}

export function strictMapping(dynamic: Dynamic, name: string): ApiError {
  const dot = name.lastIndexOf('.');
  const [within, part] = [dot < 0 ? '_doc' : name.slice(0, dot), name.slice(dot + 1)];
  const reason = `mapping set to ${dynamic}, dynamic introduction of [${part}] within [${within}] is not allowed`;
  return new ApiError('strict_dynamic_mapping_exception', reason);
}

function cannotWriteToAlias(name: string, isCopy: boolean): ApiError {
  const reason = `Cannot ${isCopy ? 'copy' : 'write'} to a field alias [${name}].`;
  return mappingError(`failed to parse: ${reason}`, new ApiError('illegal_argument_exception', reason));
}
