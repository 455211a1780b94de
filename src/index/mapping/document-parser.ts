import { rangeOf, textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { readJson } from '../../json/parse.ts';
import { JsonScanner, Token } from '../../json/scanner.ts';
import { readSetting } from '../../settings/settings.ts';
import type { Field } from './field.ts';
import { ImmenseTerm } from './fields/keyword.ts';
import { follow, strictMapping, type Gap } from './follow-name.ts';
import { mappingError } from './options.ts';
import { DISCARD, DISCARD_REPLAYED, type ParserSink } from './parser-sink.ts';
import {
  METADATA_FIELDS,
  type LeafNode,
  type Nesting,
  type ObjectNode,
  type Schema,
  type SchemaNode,
} from './schema.ts';
import type { Dynamic } from './tree.ts';

/** Is shown each value for which the mapping has no field yet, with the scanner before it. It must consume the value. */
export type UnmappedVisitor = (name: string, scanner: JsonScanner, schema: Schema, dynamic: Dynamic) => void;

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

/** A nested object whose turn comes when its parent has been read. */
interface Waiting {
  readonly keys: Keys;
  readonly start: number;
}

const PREVIEW_LENGTH = 100;
const NOTHING = rangeOf('');

/** Walks a document's bytes along a schema and hands each value to its fields. It builds no objects. */
export class DocumentParser {
  private readonly scanner = new JsonScanner();
  private readonly rootKeys: Keys;
  private readonly copyTargets = new Map<string, ReturnType<typeof follow>>();
  private sink!: ParserSink;
  /** What `sink` was before a nested object that is not included had its values discarded. */
  private documentSink = DISCARD;
  private visitUnmapped!: UnmappedVisitor;
  private id!: ByteRange;
  private objectsSeen = 0;
  /** The nested objects of the document that is being filled. Undefined inside one that is only included in it. */
  private waiting: Waiting[] | undefined = [];
  /** The documents that the one being filled lies in, from the root on. */
  private ancestors: number[] = [];
  private nestedCount = 0;

  constructor(readonly schema: Schema) {
    this.rootKeys = new Keys(schema.root);
  }

  /** Errors count lines from the start of the buffer, which is that of the request's body. */
  parse(document: ByteRange, id: ByteRange, sink: ParserSink, visitUnmapped: UnmappedVisitor): void {
    const scanner = this.scanner.reset(document.bytes, document.start, document.end);
    this.sink = sink;
    this.visitUnmapped = visitUnmapped;
    this.id = id;
    try {
      if (scanner.atEnd()) throw mappingError('failed to parse, document is empty');
      if (scanner.peek() !== Token.Object) throw scanner.error('Malformed content, must start with an object');
      this.parseObject(this.rootKeys);
      scanner.expectEnd();
      if (this.waiting?.length) {
        this.nestedCount = 0;
        this.parseWaiting();
      }
    } catch (error) {
      this.waiting = [];
      this.ancestors = [];
      if (error instanceof ImmenseTerm) throw illegalArgument(error.message);
      if (!(error instanceof ApiError) || !error.type.startsWith('json_')) throw error;
      throw mappingError(`failed to parse: ${error.message}`, error);
    } finally {
      // Otherwise the last request's body and buffer would stay in memory.
      scanner.reset(NOTHING.bytes);
      this.id = NOTHING;
      this.sink = this.documentSink = DISCARD;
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
    if (node.kind === 'keyed') {
      this.parseKeyed(node.field, node.path);
      return undefined;
    }
    if (node.kind === 'leaf' && node.fields[0].awaitsValue) {
      this.visitUnmapped(node.fields[0].name, this.scanner, this.schema, 'true');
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
    else if (dynamic === 'strict') throw strictMapping(dynamic, parent.prefix + part);
    else this.visitUnmapped(fullName, this.scanner, this.schema, dynamic);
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
      if (node.nesting && node.enabled) this.meetNested(key.keys as Keys, node.nesting);
      else this.parseObject(key.keys as Keys);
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
      else this.copyToLeaf(target as LeafNode, token);
    }
  }

  /** A target outside the nested object belongs to one of its ancestors, and gets the copy in the object's own turn. */
  private copyToLeaf({ fields, depth }: LeafNode, token: Token): void {
    const { sink, ancestors, waiting } = this;
    const { doc } = sink;
    if (!waiting && depth <= ancestors.length) {
      this.scanner.skipValue();
      return;
    }
    sink.doc = ancestors[depth] ?? doc;
    this.parseLeaf(fields, token);
    sink.doc = doc;
  }

  /** Puts a nested object off, having read now what the mapping includes of it in the current document. */
  private meetNested(keys: Keys, { inParent, inRoot, leadsToRootInclusion }: Nesting): void {
    const { scanner, sink, waiting } = this;
    const isRoot = this.ancestors.length === 0;
    waiting?.push({ keys, start: scanner.position });
    if (waiting) this.documentSink = sink;
    const isIncluded = (isRoot && inRoot) || (inParent && sink === this.documentSink);
    this.waiting = undefined;
    this.sink = isIncluded ? this.documentSink : sink.isReplaying ? DISCARD_REPLAYED : DISCARD;
    if (isIncluded || (isRoot && leadsToRootInclusion)) this.parseObject(keys);
    else scanner.skipValue();
    this.waiting = waiting;
    this.sink = sink;
  }

  private parseWaiting(): void {
    const { sink, ancestors } = this;
    const offsets = new Map<ObjectNode, number>();
    const objects = (this.waiting as Waiting[]).splice(0);
    const limit = readSetting(this.schema.settings, 'index.mapping.nested_objects.limit');
    if ((this.nestedCount += objects.length) > limit) throw tooManyNested(limit);
    ancestors.push(sink.doc);
    for (const { keys, start } of objects) {
      const offset = offsets.get(keys.object) ?? 0;
      offsets.set(keys.object, offset + 1);
      sink.beginNested({ path: (keys.object.nesting as Nesting).spelling, offset, start }, ancestors);
      this.scanner.position = start;
      this.scanner.peek();
      this.parseObject(keys);
      if (this.waiting?.length) this.parseWaiting();
    }
    ancestors.pop();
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
      if (token === Token.Object && field.indexObject) return field.indexObject(scanner, fields, this.sink);
      if (token === Token.Object && !field.readsStructures) {
        scanner.skipValue();
        throw illegalArgument('expected a value but found an object');
      }
      for (let i = 0; i < fields.length; i++) (field = fields[i]).index(scanner, token, this.sink);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const value = token === Token.String ? scanner.text() : scanner.bytes.toString('utf8', start, scanner.position);
      throw this.badValue(field, value, error);
    }
  }

  private parseKeyed(field: Field, path: string): void {
    const { scanner } = this;
    const start = scanner.position;
    try {
      field.indexAt?.(path, scanner, this.sink);
    } catch (error) {
      throw error instanceof ApiError
        ? this.badValue(field, scanner.bytes.toString('utf8', start, scanner.position), error)
        : error;
    }
  }

  private badValue({ name, type }: Field, value: string, cause: ApiError): ApiError {
    return mappingError(
      `failed to parse field [${name}] of type [${type}] in document with id '${textOfRange(this.id)}'. ` +
        `Preview of field's value: '${value.slice(0, PREVIEW_LENGTH)}'`,
      cause,
    );
  }
}

function tooManyNested(limit: number): ApiError {
  return mappingError(
    `The number of nested documents has exceeded the allowed limit of [${limit}]. ` +
      'This limit can be set by changing the [index.mapping.nested_objects.limit] index level setting.',
  );
}

/** A value that is only stored must still have no duplicate keys, or its document could never be updated. */
function skipUnindexed(scanner: JsonScanner): void {
  const token = scanner.peek();
  if (token === Token.Object || token === Token.Array) readJson(scanner);
  else scanner.readScalar(token);
}
