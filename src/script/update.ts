import { rangeOf, textOfRange, type ByteRange } from '../common/bytes.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import type { Long } from '../common/long.ts';
import { mergeJson } from '../json/merge.ts';
import type { UpdateBody } from '../request/update-body.ts';
import { compileScript } from './compile.ts';
import { parseValue, stringifyValue } from './json-values.ts';
import type { ScriptSpec, StoredScripts } from './script-spec.ts';
import type { Value, ValueMap } from './values.ts';

export interface UpdateTarget {
  readonly index: string;
  readonly id: ByteRange;
  /** Undefined if there is no such document. */
  readonly current:
    { readonly source: Buffer; readonly version: Long; readonly routing: string | undefined } | undefined;
}

export interface UpdateDecision {
  readonly op: 'index' | 'delete' | 'noop';
  /** The document as the update has left it, which there always is for `index`. */
  readonly source: ByteRange | undefined;
}

/** What an update does with a document. It changes nothing. */
export function decideUpdate(target: UpdateTarget, update: UpdateBody, stored: StoredScripts): UpdateDecision {
  const { current } = target;
  const { doc, upsert, script } = update;
  if (current && doc) {
    const { text, changed } = mergeJson(rangeOf(current.source), doc);
    return { op: changed || !update.detectNoop ? 'index' : 'noop', source: rangeOf(text) };
  }
  if (current && script) {
    const ctx = contextOf(target, 'index', current.source);
    ctx.set('_version', BigInt(current.version)).set('_routing', current.routing ?? null);
    const op = runScript(script, ctx, stored);
    // As in OpenSearch, an operation that is not known does nothing.
    return { op: op === 'index' || op === 'delete' ? op : 'noop', source: sourceIn(ctx) };
  }
  if (!upsert) throw new ApiError('document_missing_exception', `[${textOfRange(target.id)}]: document missing`);
  if (!script || !update.scriptedUpsert) return { op: 'index', source: upsert };
  const ctx = contextOf(target, 'create', upsert.bytes.subarray(upsert.start, upsert.end));
  return runScript(script, ctx, stored) === 'create'
    ? { op: 'index', source: sourceIn(ctx) }
    : { op: 'noop', source: undefined };
}

function contextOf({ index, id }: UpdateTarget, op: string, source: Buffer): ValueMap {
  return new Map<Value, Value>([
    ['op', op],
    ['_index', index],
    ['_id', textOfRange(id)],
    ['_source', parseValue(source)],
    ['_now', BigInt(Date.now())],
  ]);
}

/** Returns the operation that the script has chosen. */
function runScript(script: ScriptSpec, ctx: ValueMap, stored: StoredScripts): Value | undefined {
  try {
    compileScript(script, 'update', stored).run(ctx);
    return ctx.get('op');
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    throw new ApiError('illegal_argument_exception', 'failed to execute script', { cause: error });
  }
}

function sourceIn(ctx: ValueMap): ByteRange | undefined {
  const source = ctx.get('_source');
  if (source instanceof Map) return rangeOf(stringifyValue(source));
  if (ctx.get('op') !== 'index' && ctx.get('op') !== 'create') return undefined;
  throw new ApiError('mapper_parsing_exception', 'failed to parse', {
    cause: illegalArgument('[ctx._source] must be a map'),
  });
}
