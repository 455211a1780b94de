import { rangeOf, textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { readJson } from '../../json/parse.ts';
import { JsonScanner, Token } from '../../json/scanner.ts';
import type { DocumentSink, Field } from './field.ts';
import { ImmenseTerm } from './fields/keyword.ts';
import { mappingError } from './options.ts';
import { splitFieldName } from './parse-mapping.ts';
import { METADATA_FIELDS, type LeafNode, type ObjectNode, type Schema, type SchemaNode } from './schema.ts';
import type { Dynamic } from './tree.ts';

/** Is shown each value for which the mapping has no field yet, with the scanner before it. It must consume the value. */
export type UnmappedVisitor = (name: string, scanner: JsonScanner, schema: Schema) => void;

/** A key of some object, with what it leads to. */
interface Key {
  readonly spelling: Buffer;
  readonly node: SchemaNode;
  readonly keys: Keys | undefined;
  /** The key that followed it last time. Documents mostly repeat one order, so this spares the lookup. */
  successor: Key | undefined;
  /** The object in which it was last seen, to notice duplicates. */
  seenIn: number;
}

class Keys {
  readonly byName = new Map<string, Key>();
  first: Key | undefined = undefined;

  constructor(readonly object: ObjectNode) {}
}

/** Where a name leaves the mapping: `parent` has no child called `part`. */
interface Gap {
  readonly kind: 'gap';
  readonly parent: ObjectNode;
  readonly part: string;
  readonly dynamic: Dynamic;
}

const PREVIEW_LENGTH = 100;
const NOTHING = rangeOf('');

const ignore = (): void => undefined;
/** For a pass that only checks a document. */
export const DISCARD: DocumentSink = {
  addTokens: ignore,
  addKeyword: ignore,
  addNumber: ignore,
  addVector: ignore,
  elideSource: ignore,
};

/** Walks a document's bytes along a schema and hands each value to its fields. It builds no objects. */
export class DocumentParser {
  private readonly scanner = new JsonScanner();
  private readonly rootKeys: Keys;
  private readonly copyTargets = new Map<string, SchemaNode | Gap>();
  private sink!: DocumentSink;
  private visitUnmapped!: UnmappedVisitor;
  private id!: ByteRange;
  private objectsSeen = 0;

  constructor(readonly schema: Schema) {
    this.rootKeys = new Keys(schema.root);
  }

  /** Errors count lines from the start of the buffer, which is that of the request's body. */
  parse(document: ByteRange, id: ByteRange, sink: DocumentSink, visitUnmapped: UnmappedVisitor): void {
    const scanner = this.scanner.reset(document.bytes, document.start, document.end);
    this.sink = sink;
    this.visitUnmapped = visitUnmapped;
    this.id = id;
    try {
      if (scanner.atEnd()) throw mappingError('failed to parse, document is empty');
      if (scanner.peek() !== Token.Object) throw scanner.error('Malformed content, must start with an object');
      this.parseObject(this.rootKeys);
      scanner.expectEnd();
    } catch (error) {
      if (error instanceof ImmenseTerm) throw illegalArgument(error.message);
      if (!(error instanceof ApiError) || !error.type.startsWith('json_')) throw error;
      throw mappingError(`failed to parse: ${error.message}`, error);
    } finally {
      // Otherwise the last request's body and buffer would stay in memory.
      scanner.reset(NOTHING.bytes);
      this.id = NOTHING;
      this.sink = DISCARD;
    }
  }

  private parseObject(keys: Keys): void {
    const { scanner } = this;
    if (!keys.object.enabled) {
      skipUnindexed(scanner);
      return;
    }
    const thisObject = ++this.objectsSeen;
    let previous: Key | undefined;
    for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
      let key = previous ? previous.successor : keys.first;
      if (!key || !scanner.is(key.spelling)) {
        key = this.lookUp(keys, scanner.text());
        if (!key) continue;
        if (previous) previous.successor = key;
        else keys.first = key;
      }
      if (key.seenIn === thisObject) throw scanner.error(`Duplicate field '${scanner.text()}'`);
      key.seenIn = thisObject;
      this.parseValue(key);
      previous = key;
    }
  }

  /** Finds a key, which may have dots. If the mapping does not have it, deals with its value and returns nothing. */
  private lookUp(keys: Keys, name: string): Key | undefined {
    const known = keys.byName.get(name);
    if (known) return known;
    const node = follow(keys.object, name);
    if (node.kind === 'gap') {
      this.parseUnmapped(node, keys.object.prefix + name);
      return undefined;
    }
    const childKeys = node.kind === 'object' ? new Keys(node) : undefined;
    const key = { spelling: Buffer.from(name), node, keys: childKeys, successor: undefined, seenIn: 0 };
    keys.byName.set(name, key);
    return key;
  }

  private parseUnmapped({ parent, part, dynamic }: Gap, fullName: string): void {
    if (parent.prefix === '' && METADATA_FIELDS.has(part)) {
      throw mappingError(
        `Field [${part}] is a metadata field and cannot be added inside a document. Use the index API request parameters.`,
      );
    }
    if (dynamic === 'false') skipUnindexed(this.scanner);
    else if (dynamic === 'true') this.visitUnmapped(fullName, this.scanner, this.schema);
    else {
      const within = parent.prefix.slice(0, -1) || '_doc';
      const reason = `mapping set to strict, dynamic introduction of [${part}] within [${within}] is not allowed`;
      throw new ApiError('strict_dynamic_mapping_exception', reason);
    }
  }

  private parseValue(key: Key): void {
    const { scanner } = this;
    const { node } = key;
    const token = scanner.peek();
    if (token === Token.Array && !(node.kind === 'leaf' && node.fields[0].readsStructures)) {
      for (let more = scanner.firstElement(); more; more = scanner.nextElement()) this.parseValue(key);
    } else if (node.kind === 'leaf') {
      const start = scanner.position;
      this.parseLeaf(node.fields, token);
      if (node.copyTo) this.copy(node.copyTo, start, token);
    } else if (token === Token.Object) {
      this.parseObject(key.keys as Keys);
    } else if (token === Token.Null || !node.enabled) {
      scanner.skipValue();
    } else {
      const name = node.prefix.slice(0, -1);
      throw mappingError(
        `object mapping for [${name}] tried to parse field [${name}] as object, but found a concrete value`,
      );
    }
  }

  /** Reads the value at `start` again for each target. A copy is not copied further. */
  private copy(names: readonly string[], start: number, token: Token): void {
    for (const name of names) {
      let target = this.copyTargets.get(name);
      if (!target) this.copyTargets.set(name, (target = follow(this.schema.root, name, true)));
      this.scanner.position = start;
      if (target.kind === 'gap') this.parseUnmapped(target, name);
      else this.parseLeaf((target as LeafNode).fields, token);
    }
  }

  private parseLeaf(fields: readonly Field[], token: Token): void {
    const { scanner } = this;
    const start = scanner.position;
    let field = fields[0];
    if (token !== Token.Object && token !== Token.Array) {
      scanner.readScalar(token);
    } else if (fields.every(({ skipsObjects }) => skipsObjects)) {
      skipUnindexed(scanner);
      return;
    }
    try {
      if (token === Token.Object && !field.readsStructures) {
        scanner.skipValue();
        throw illegalArgument('expected a value but found an object');
      }
      for (let i = 0; i < fields.length; i++) (field = fields[i]).index(scanner, token, this.sink);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const value = token === Token.String ? scanner.text() : scanner.bytes.toString('utf8', start, scanner.position);
      throw mappingError(
        `failed to parse field [${field.name}] of type [${field.type}] in document with id '${textOfRange(this.id)}'. ` +
          `Preview of field's value: '${value.slice(0, PREVIEW_LENGTH)}'`,
        error,
      );
    }
  }
}

/** What a name, which may have dots, leads to from an object. Only a copy enters objects that are not enabled. */
function follow(object: ObjectNode, name: string, isCopy = false): SchemaNode | Gap {
  let node: SchemaNode = object;
  for (const part of splitKey(name)) {
    if (node.kind === 'leaf') {
      const { name: leaf, type } = node.fields[0];
      throw mappingError(
        `Could not dynamically add mapping for field [${object.prefix}${name}]. ` +
          `Existing mapping for [${leaf}] must be of type object but found [${type}].`,
      );
    }
    if (!node.enabled && !isCopy) return { kind: 'gap', parent: node, part, dynamic: 'false' };
    const child: SchemaNode | undefined = node.children.get(part);
    if (!child) return { kind: 'gap', parent: node, part, dynamic: node.dynamic };
    node = child;
  }
  return node;
}

export function splitKey(name: string): string[] {
  try {
    return splitFieldName(name);
  } catch (error) {
    throw error instanceof ApiError ? mappingError('failed to parse', error) : error;
  }
}

/** A value that is only stored must still have no duplicate keys, or its document could never be updated. */
function skipUnindexed(scanner: JsonScanner): void {
  const token = scanner.peek();
  if (token === Token.Object || token === Token.Array) readJson(scanner);
  else scanner.readScalar(token);
}
