import { rangeOf, type ByteRange } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import { JsonScanner } from '../../json/scanner.ts';
import type { Script } from '../../script/compile.ts';
import { readValue, stringifyValue } from '../../script/json-values.ts';
import { areEqual, textOf, type Value, type ValueMap } from '../../script/values.ts';
import type { Writing } from '../by-query/plan.ts';
import type { Hit } from './read-page.ts';

/** An action of a bulk request. `target` has the members of its line. */
export interface Operation {
  kind: 'index' | 'create' | 'delete';
  readonly target: {
    _index: string;
    _id: string | undefined;
    routing: string | undefined;
    version?: number | bigint;
    version_type?: string;
    if_seq_no?: number | bigint;
    if_primary_term?: number | bigint;
  };
  source: ByteRange | undefined;
}

/** What a job does with a hit unless a script says otherwise. */
export function operationFor(hit: Hit, { kind, destination }: Writing): Operation {
  const { index, id, routing, source } = hit;
  if (!source && kind !== 'deleteByQuery') throw illegalArgument(`[${index}][${id}] didn't store _source`);
  if (!destination) {
    const target = { _index: index, _id: id, routing, if_seq_no: hit.seqNo, if_primary_term: hit.primaryTerm };
    return kind === 'deleteByQuery' ? { kind: 'delete', target, source: undefined } : { kind: 'index', target, source };
  }
  const { versionType } = destination;
  const target = {
    _index: destination.index,
    _id: id,
    routing: destination.routing === undefined ? routing : (destination.routing ?? undefined),
    version: versionType === undefined ? undefined : hit.version,
    version_type: versionType,
  };
  return { kind: destination.opType, target, source };
}

/** How `_reindex` follows a script's change to each part of a document's address. */
const METADATA_CHANGES = new Map<string, (target: Operation['target'], value: Value) => void>([
  [
    '_index',
    (target, value) => {
      if (value === null) throw illegalArgument("Can't reindex without a destination index!");
      target._index = textOf(value);
    },
  ],
  ['_id', (target, value) => (target._id = value === null ? undefined : textOf(value))],
  ['_routing', (target, value) => (target.routing = value === null ? undefined : textOf(value))],
  [
    '_version',
    (target, value) => {
      if (value === null) target.version_type = undefined;
      else if (typeof value !== 'number' && typeof value !== 'bigint')
        throw illegalArgument(`_version may only be set to an int or a long but was [${textOf(value)}]`);
      target.version = value ?? undefined;
    },
  ],
]);

const scanner = new JsonScanner();

/** Lets a script change an operation. Returns false if there is to be none. */
export function applyScript(script: Script, hit: Hit, operation: Operation, { destination }: Writing): boolean {
  const { bytes, start, end } = hit.source as ByteRange;
  const before: ValueMap = new Map<Value, Value>([
    ['_index', hit.index],
    ['_id', hit.id],
    ['_routing', hit.routing ?? null],
    ['_version', BigInt(hit.version ?? -1)],
  ]);
  const context = new Map(before).set('op', 'index').set('_source', readValue(scanner.reset(bytes, start, end)));
  script.run(context);

  const op = context.get('op') ?? null;
  if (op === null) throw illegalArgument('Script cleared operation type');
  for (const [name, change] of METADATA_CHANGES) {
    const value = context.get(name) ?? null;
    if (areEqual(value, before.get(name) ?? null)) continue;
    if (!destination) throw illegalArgument(`Modifying [${name}] not allowed`);
    change(operation.target, value);
  }
  const added = [...context.keys()].filter((name) => name !== 'op' && name !== '_source' && !before.has(name));
  if (added.length > 0)
    throw illegalArgument(`Invalid fields added to context [${added.map((name) => textOf(name)).join(',')}]`);

  switch (textOf(op).toLowerCase()) {
    case 'noop':
      return false;
    case 'delete':
      operation.kind = 'delete';
      operation.source = undefined;
      return true;
    case 'index':
      operation.source = rangeOf(stringifyValue(context.get('_source') ?? null));
      return true;
    default:
      throw illegalArgument(`Operation type [${textOf(op)}] not allowed, only [noop, index, delete] are allowed`);
  }
}
