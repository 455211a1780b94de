import { hashBytes } from '../../../codec/hash.ts';
import { ApiError, illegalArgument, validationFailed } from '../../../common/errors.ts';
import { PRIMARY_TERM, readSource, readState } from '../../../index/stored-document.ts';
import { stringifyJson } from '../../../json/stringify.ts';
import { RawJson, type JsonOutput } from '../../../json/value.ts';
import { optionalJson } from '../../../request/bodies.ts';
import { readSourceParams, type SourceFilter } from '../../../request/source-filter.ts';
import { filtered, parseQueryBody } from '../../../search/explain/explained-query.ts';
import { Explainer } from '../../../search/explain/explainer.ts';
import { renderExplanation } from '../../../search/explain/explanation.ts';
import { shownSource } from '../../../search/fetch/hit-source.ts';
import { readStoredFields } from '../../../search/fetch/stored-fields.ts';
import { parseQuery } from '../../../search/queries/parse-query.ts';
import { readUrlQuery } from '../../../search/queries/url-query.ts';
import type { SearchableIndex } from '../../../search/searchable-index.ts';
import { ROUTING_FIELD } from '../../../segment/format.ts';
import type { Segment } from '../../../segment/segment.ts';
import type { ReadAction } from './read-action.ts';

interface Place {
  readonly segment: Segment;
  readonly doc: number;
}

/** `_explain`. Like a search, it sees what has been refreshed. */
export const explain: ReadAction = function* ({ params, body, indices, indexFilters, plannerOptions, job }) {
  const id = params.required('id');
  const [json, inUrl] = [optionalJson(body), readUrlQuery(params)];
  const source = readSourceParams(params);
  const storedFields = params.list('stored_fields');
  const routing = params.string('routing');
  params.accept('preference');
  params.finish();
  const query = json === undefined ? inUrl && parseQuery(inUrl) : parseQueryBody(json);
  if (!query) throw validationFailed('query is missing');
  if (indices.length !== 1)
    throw illegalArgument(`[${params.string('index')}] stands for ${indices.length} indices, and must stand for one`);
  const [index] = indices;
  if (routing === undefined && index.schema.mapping.requiresRouting)
    throw new ApiError('routing_missing_exception', `routing is required for [${index.name}]/[${id}]`);
  const address = { _index: index.name, _id: id };
  const place = yield* job.once(() => find(index, Buffer.from(id)));
  if (!place) return { status: 404, body: stringifyJson({ ...address, matched: false }) };

  const explainer = yield* Explainer.of(filtered(query, indexFilters?.get(index.name)), index, job, plannerOptions);
  const explanation = yield* explainer.explain(place.segment, place.doc);
  const get =
    source || storedFields
      ? yield* job.once(() => describe(index, place, source ?? false, storedFields ?? []))
      : undefined;
  const reply = { ...address, matched: explanation.isMatch, explanation: renderExplanation(explanation), get };
  return { status: 200, body: stringifyJson(reply) };
};

function find({ segments }: SearchableIndex, id: Buffer): Place | undefined {
  const hash = hashBytes(id, 0, id.length);
  return segments
    .map((segment) => ({ segment, doc: segment.findId(id, 0, id.length, hash) }))
    .find(({ segment, doc }) => doc >= 0 && !segment.deletions?.has(doc));
}

/** What a get would say of the document. A repeatable step. */
function describe(
  { schema }: SearchableIndex,
  { segment, doc }: Place,
  filter: SourceFilter,
  patterns: readonly string[],
): JsonOutput {
  const fields = readStoredFields(schema, patterns, Buffer.from(readSource(segment, doc)));
  const source = shownSource(schema, segment, doc, undefined, filter);
  return {
    _seq_no: readState(segment, doc).seqNo,
    _primary_term: PRIMARY_TERM,
    _routing: segment.keywordOf(ROUTING_FIELD, doc),
    found: true,
    _source: source === undefined ? undefined : new RawJson(source),
    fields: fields.size > 0 ? fields : undefined,
  };
}
