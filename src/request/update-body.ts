import type { ByteRange } from '../common/bytes.ts';
import { readJson } from '../json/parse.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { emptyRecord, type Json } from '../json/value.ts';
import { Members } from './members.ts';
import { parseScript, type ScriptSpec } from './script-body.ts';
import { parseSourceFilter, type SourceFilter } from './source-filter.ts';
import type { Versioning } from './write-operation.ts';

/** The body of an update. Its documents stay bytes, so that their numbers stay as they were spelt. */
export interface UpdateBody {
  readonly doc: ByteRange | undefined;
  /** What to index if there is no document to update. */
  readonly upsert: ByteRange | undefined;
  readonly script: ScriptSpec | undefined;
  /** Whether the script also runs on `upsert`. */
  readonly scriptedUpsert: boolean;
  readonly detectNoop: boolean;
  /** What of the result to return. */
  readonly source: SourceFilter | undefined;
}

/** The body may also hold a condition, which is added to `versioning`. */
export function parseUpdateBody(
  { bytes, start, end }: ByteRange,
  versioning: Versioning,
  problems: string[],
): UpdateBody {
  const scanner = new JsonScanner().reset(bytes, start, end);
  const options = emptyRecord<Json>();
  const documents: Partial<Record<string, ByteRange>> = {};
  if (scanner.peek() !== Token.Object) throw scanner.error('Expected an object');
  for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
    const key = scanner.text();
    if (key in options) throw scanner.error(`Duplicate field '${key}'`);
    const isDocument = (key === 'doc' || key === 'upsert') && scanner.peek() === Token.Object;
    const valueStart = scanner.position;
    if (isDocument) scanner.skipValue();
    options[key] = isDocument ? {} : readJson(scanner);
    if (isDocument) documents[key] = { bytes, start: valueStart, end: scanner.position };
  }
  scanner.expectEnd();

  const members = new Members(options, 'UpdateRequest', 'x_content_parse_exception');
  const { doc, upsert } = documents;
  members.object('doc');
  members.object('upsert');
  const source = members.any('_source');
  versioning.ifSeqNo = members.double('if_seq_no') ?? versioning.ifSeqNo;
  versioning.ifPrimaryTerm = members.double('if_primary_term') ?? versioning.ifPrimaryTerm;
  const [script, docAsUpsert] = [members.any('script'), members.boolean('doc_as_upsert')];
  const body = {
    doc,
    upsert: docAsUpsert ? doc : upsert,
    script: script === undefined ? undefined : members.within('script', () => parseScript(script)),
    scriptedUpsert: members.boolean('scripted_upsert') ?? false,
    detectNoop: members.boolean('detect_noop') ?? true,
    source: source === undefined ? undefined : parseSourceFilter(source),
  };
  members.finish();
  if (!doc === !body.script) problems.push(doc ? "can't provide both script and doc" : 'script or doc is missing');
  if (docAsUpsert && !doc) problems.push('doc must be specified if doc_as_upsert is enabled');
  if (body.upsert && (versioning.ifSeqNo ?? -1) >= 0)
    problems.push("upsert requests don't support `if_seq_no` and `if_primary_term`");
  return body;
}
