import type { ByteRange } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import { rawMembers } from '../../json/raw-members.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson } from '../../json/value.ts';
import type { UpdateBody } from '../../request/update-body.ts';
import type { Metadata } from './metadata.ts';
import type { Outcome, WriteRunner } from './write-runner.ts';

export interface BulkUpdate {
  readonly update: UpdateBody;
  readonly line: ByteRange;
  readonly metadata: Metadata;
  readonly pipeline: string | undefined;
  /** Whether the same request writes to its document before it. */
  readonly isRepeat: boolean;
}

/** Rewrites an update of a bulk request to an index with `semantic_text` fields. The outcome's source is its whole line. */
export async function rewriteSemanticUpdate(
  { update, line, metadata, pipeline, isRepeat }: BulkUpdate,
  runner: WriteRunner,
): Promise<Outcome> {
  const { index, semanticFields: fields } = await runner.rulesOf(metadata._index);
  if (!update.doc)
    throw illegalArgument(
      `an update in [_bulk] cannot have a script, since [${index}] has [semantic_text] fields: use [_update] or [_update_by_query]`,
    );
  const members = rawMembers(runner.textOf(line));
  let doc = runner.textOf(update.doc);
  if (update.upsert) {
    const write = { metadata, source: update.upsert, pipeline, isUpdate: true };
    const isOne = update.upsert === update.doc;
    const outcome = await (isOne ? runner.runPipelines(write) : runner.run(write));
    if (outcome.kind === 'dropped') return outcome;
    if (outcome.kind === 'rewritten' && isOne) doc = outcome.source;
    else if (outcome.kind === 'rewritten') members.set('upsert', new RawJson(outcome.source));
  }

  const address = { _index: index, _id: metadata._id as string, routing: metadata._routing };
  const { source, isIncomplete, basis } = await runner.passages.forPart(doc, fields, address);
  if (isIncomplete && isRepeat)
    throw illegalArgument(
      'an update must give all the fields that a [semantic_text] field is made of, if the same request has written its document before',
    );
  members.set('doc', new RawJson(source));
  if (!basis || metadata._if_seq_no !== undefined) return runner.rewritten(metadata, stringifyJson(members));
  for (const name of ['upsert', 'doc_as_upsert']) members.delete(name);
  const condition = { _if_seq_no: String(basis._seq_no), _if_primary_term: String(basis._primary_term) };
  return runner.rewritten({ ...metadata, ...condition }, stringifyJson(members));
}
