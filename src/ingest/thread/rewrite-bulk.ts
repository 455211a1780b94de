import { ByteWriter } from '../../codec/byte-writer.ts';
import { textOfRange, type ByteRange } from '../../common/bytes.ts';
import { ApiError } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { renderCause } from '../../json/error-body.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { JsonObject, JsonOutputObject } from '../../json/value.ts';
import { packBody, requiredBody } from '../../request/bodies.ts';
import { BulkParser } from '../../request/bulk.ts';
import type { WriteOperation } from '../../request/write-operation.ts';
import { METADATA_FIELDS } from '../pipeline/document.ts';
import { pause } from '../pipeline/slices.ts';
import type { CallParams, Request, RewrittenBulk } from '../protocol.ts';
import { checkMetadata, isSameMetadata, renderDropped, type Metadata } from './metadata.ts';
import { rewriteSemanticUpdate } from './semantic-update.ts';
import type { Outcome, WriteRunner } from './write-runner.ts';

/** The documents of a batch are in memory, and in their pipelines, together. */
const BATCH_OPERATIONS = 256;
const BATCH_BYTES = 1024 * 1024;
const NEWLINE = 0x0a;

interface Item {
  readonly operation: WriteOperation;
  readonly actionLine: ByteRange;
  readonly documentLine: ByteRange | undefined;
  readonly metadata: Metadata;
  outcome: Outcome | { readonly kind: 'failed'; readonly error: ApiError; readonly pipeline?: undefined };
  /** The part of the document line that a rewritten source replaces. */
  replaced: ByteRange | undefined;
}

/** Gives a bulk body in which pipelines have run, and which names only those that are left to the backend. */
export async function rewriteBulk(request: Request, runner: WriteRunner, maxBytes: number): Promise<RewrittenBulk> {
  const body = requiredBody(request.body);
  const out = new ByteWriter(body.length);
  const settled = { items: [] as [number, string][], hasErrors: false };
  let settledBytes = 0;
  let usedPipelines = false;
  let position = 0;
  const written = new Set<string>();
  for (const batch of batchesOf(body, request.params)) {
    await Promise.all(batch.map((item) => runItem(item, request.params.pipeline, runner, written)));
    for (const item of batch) {
      const reply = replyOf(item);
      if (reply === undefined) writeItem(item, out);
      else settled.items.push([position, reply]);
      position++;
      settledBytes += reply?.length ?? 0;
      settled.hasErrors ||= item.outcome.kind === 'failed';
      usedPipelines ||= item.outcome.kind !== 'untouched';
      if (usedPipelines && out.length + settledBytes > Math.max(maxBytes, 2 * body.length)) throw tooLong(maxBytes);
    }
    await pause();
  }
  return { body: packBody(out.view()), settled, usedPipelines };
}

function* batchesOf(body: Buffer, { index, routing }: CallParams): Generator<Item[]> {
  const parser = new BulkParser(body, { index, routing: routing || undefined, source: undefined });
  let batch: Item[] = [];
  for (let operation; (operation = parser.next());) {
    const { documentLine } = parser;
    const actionLine = parser.actionLine as ByteRange;
    const replaced = operation.update?.upsert ?? documentLine;
    batch.push({ operation, actionLine, documentLine, metadata: metadataOf(operation), outcome: UNTOUCHED, replaced });
    const bytes = (documentLine ?? actionLine).end - batch[0].actionLine.start;
    if (batch.length < BATCH_OPERATIONS && bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

const UNTOUCHED: Outcome = { kind: 'untouched' };

function metadataOf({ index, id, routing, condition }: WriteOperation): Metadata {
  const metadata: Metadata = { _index: index, _id: id && textOfRange(id), _routing: routing };
  if (condition?.kind === 'external') {
    metadata._version = String(condition.version);
    metadata._version_type = condition.orEqual ? 'external_gte' : 'external';
  } else if (condition?.kind === 'unchanged') {
    metadata._if_seq_no = String(condition.seqNo);
    metadata._if_primary_term = String(condition.primaryTerm);
  }
  return metadata;
}

/** Of an update, only the upsert goes through pipelines. `written` has the documents with passages that came before. */
async function runItem(
  item: Item,
  urlPipeline: string | undefined,
  runner: WriteRunner,
  written: Set<string>,
): Promise<void> {
  const { operation, metadata, documentLine: line } = item;
  const { kind, update, pipeline = urlPipeline } = operation;
  const source = operation.source ?? update?.upsert;
  if (!line) return;
  try {
    const { index, semanticFields } = await runner.rulesOf(metadata._index);
    const isSemantic = semanticFields.length > 0;
    const isRepeat = isSemantic && written.size === written.add(`${index} ${metadata._id}`).size;
    let outcome = UNTOUCHED;
    if (update && isSemantic) {
      outcome = await rewriteSemanticUpdate({ update, line, metadata, pipeline, isRepeat }, runner);
      item.replaced = line;
    } else if (source) outcome = await runner.run({ metadata, source, pipeline, isUpdate: kind === 'update' });
    if (outcome.kind === 'rewritten' && !isSameMetadata(outcome.metadata, metadata))
      checkMetadata(kind, outcome.metadata);
    item.outcome = outcome;
  } catch (error) {
    item.outcome = { kind: 'failed', error: ApiError.from(error) };
  }
}

/** Undefined for an item that the backend is to answer. */
function replyOf({ operation: { kind }, metadata, outcome }: Item): string | undefined {
  if (outcome.kind === 'dropped') return stringifyJson({ [kind]: { ...renderDropped(kind, metadata), status: 200 } });
  if (outcome.kind !== 'failed') return undefined;
  const { _index, _id = null } = metadata;
  return stringifyJson({ [kind]: { _index, _id, status: outcome.error.status, error: renderCause(outcome.error) } });
}

function writeItem({ operation, actionLine, documentLine, metadata, outcome, replaced }: Item, out: ByteWriter): void {
  const rewritten = outcome.kind === 'rewritten' ? outcome : undefined;
  const changed = rewritten && !isSameMetadata(rewritten.metadata, metadata) ? rewritten.metadata : undefined;
  if (changed || operation.pipeline !== outcome.pipeline) out.text(renderAction(actionLine, changed, outcome.pipeline));
  else out.range(actionLine.bytes, actionLine.start, actionLine.end);
  out.byte(NEWLINE);
  if (!documentLine) return;

  const { bytes, start, end } = documentLine;
  if (rewritten && replaced) {
    out.range(bytes, start, replaced.start);
    out.text(rewritten.source);
    out.range(bytes, replaced.end, end);
  } else out.range(bytes, start, end);
  out.byte(NEWLINE);
}

function renderAction(
  { bytes, start, end }: ByteRange,
  metadata: Metadata | undefined,
  pipeline: string | undefined,
): string {
  const [[kind, given]] = Object.entries(parseJson(bytes.subarray(start, end)) as Record<string, JsonObject>);
  const action: Record<string, JsonOutputObject[string]> = { ...given, pipeline };
  if (metadata) {
    for (const name of METADATA_FIELDS)
      action[name === '_index' || name === '_id' ? name : name.slice(1)] = metadata[name];
    // Without this, the routing in the URL would apply.
    action.routing ??= '';
    if (metadata._if_seq_no !== undefined) action.retry_on_conflict = undefined;
  }
  return stringifyJson({ [kind]: action });
}

function tooLong(maxBytes: number): ApiError {
  const limit = `[${formatBytes(maxBytes)}], its share of [node.memory]`;
  return new ApiError('content_too_long_exception', `pipelines made the request longer than ${limit}`);
}
