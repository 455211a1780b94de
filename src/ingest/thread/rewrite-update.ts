import { rangeOf, type ByteRange } from '../../common/bytes.ts';
import { ApiError, validationFailed } from '../../common/errors.ts';
import type { Long } from '../../common/long.ts';
import { withoutPassages } from '../../index/mapping/semantic-fields.ts';
import { readJson } from '../../json/parse.ts';
import { JsonScanner } from '../../json/scanner.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { emptyRecord, RawJson, type Json } from '../../json/value.ts';
import { packBody, requiredBody, unpackBody } from '../../request/bodies.ts';
import { Params } from '../../request/params.ts';
import { filterSource, readSourceParams } from '../../request/source-filter.ts';
import { parseUpdateBody } from '../../request/update-body.ts';
import { conditionOf, type Versioning } from '../../request/write-operation.ts';
import type { StoredScripts } from '../../script/script-spec.ts';
import { decideUpdate } from '../../script/update.ts';
import type { RewrittenUpdate, UpdateRequest } from '../protocol.ts';
import type { WriteRunner } from './write-runner.ts';

/** The reply to a get that found its document. */
interface Found {
  readonly _version: Long;
  readonly _seq_no: number;
  readonly _primary_term: number;
  readonly _routing?: string;
  readonly source: Buffer;
}

const UPDATE_PARAMS = /^(_source(_includes|_excludes)?|retry_on_conflict|if_seq_no|if_primary_term)$/;
const NO_SHARDS = { total: 0, successful: 0, failed: 0 };

/** Turns an update into a write of its result, after pipelines, on the condition that the document is still as found. */
export async function rewriteUpdate(
  request: UpdateRequest,
  runner: WriteRunner,
  scripts: StoredScripts,
): Promise<RewrittenUpdate> {
  const { index, id } = request.target;
  const { update, condition } = parseUpdate(request);
  const found = readFound(unpackBody(request.found), id);
  const current = found && { source: found.source, version: found._version, routing: found._routing };
  const isStale = condition && (condition.seqNo !== found?._seq_no || condition.primaryTerm !== found._primary_term);
  // The backend has its own words for this conflict.
  if (found && isStale) return { action: 'update', params: request.params, body: request.body };

  const decision = decideUpdate({ index, id: rangeOf(id), current }, update, scripts);
  let { op, source } = decision;
  const routing = request.params.routing ?? found?._routing;
  let pipeline: string | undefined;
  if (op === 'index' && source) {
    const metadata = { _index: request.params.index, _id: id, _routing: routing };
    const outcome = await runner.run({ metadata, source, pipeline: undefined, isUpdate: true });
    pipeline = outcome.pipeline;
    if (outcome.kind === 'rewritten') source = rangeOf(outcome.source);
    else if (outcome.kind === 'dropped') [op, source] = ['noop', found && rangeOf(found.source)];
  }
  const shown = update.source && source ? filterSource(withoutPassages(bytesOf(source)), update.source) : undefined;
  if (op === 'noop') {
    const { _version = -1, _seq_no, _primary_term } = found ?? {};
    const get = shown && { _seq_no, _primary_term, found: true, _source: new RawJson(shown) };
    const reply = { _index: index, _id: id, _version, result: 'noop', _shards: NO_SHARDS, _seq_no, _primary_term, get };
    return { reply: stringifyJson(reply) };
  }

  const params = Object.fromEntries(Object.entries(request.params).filter(([name]) => !UPDATE_PARAMS.test(name)));
  if (routing !== undefined) params.routing = routing;
  if (pipeline !== undefined) params.pipeline = pipeline;
  if (found) Object.assign(params, { if_seq_no: String(found._seq_no), if_primary_term: String(found._primary_term) });
  else params.op_type = 'create';
  if (op === 'delete') delete params.require_alias;
  return { action: op, params, body: op === 'index' && source ? packBody(bytesOf(source)) : '', shown };
}

function parseUpdate({ params: given, body }: UpdateRequest): {
  update: ReturnType<typeof parseUpdateBody>;
  condition: { seqNo: number; primaryTerm: number } | undefined;
} {
  const params = new Params(given, '');
  const versioning: Versioning = {
    version: params.integer('version'),
    versionType: params.string('version_type'),
    ifSeqNo: params.integer('if_seq_no'),
    ifPrimaryTerm: params.integer('if_primary_term'),
  };
  params.integer('retry_on_conflict');
  const problems: string[] = [];
  const update = parseUpdateBody(rangeOf(requiredBody(body)), versioning, problems);
  const condition = conditionOf('update', true, versioning, problems);
  if (problems.length > 0) throw validationFailed(...problems);
  return {
    update: { ...update, source: update.source ?? readSourceParams(params) },
    condition: condition?.kind === 'unchanged' ? condition : undefined,
  };
}

/** The source stays bytes, so that its numbers stay as they are spelt. */
function readFound(reply: Buffer, id: string): Found | undefined {
  if (reply.length === 0) return undefined;
  const scanner = new JsonScanner().reset(reply);
  const members = emptyRecord<Json | Buffer>();
  scanner.peek();
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const key = scanner.text();
    const start = scanner.position;
    if (key !== '_source') members[key] = readJson(scanner);
    else {
      scanner.skipValue();
      members.source = reply.subarray(start, scanner.position);
    }
  }
  if (members.source) return members as unknown as Found;
  throw new ApiError('document_source_missing_exception', `[${id}]: document source missing`);
}

function bytesOf({ bytes, start, end }: ByteRange): Buffer {
  return bytes.subarray(start, end);
}
