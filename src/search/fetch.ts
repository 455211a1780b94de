import { IGNORED_FIELD } from '../index/mapping/fields/ignore-malformed.ts';
import { PRIMARY_TERM, readSource } from '../index/stored-document.ts';
import { javaFloat } from '../json/java-number.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import { filterSource } from '../request/source-filter.ts';
import type { Job, Task } from '../runtime/job.ts';
import { ID_FIELD, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../segment/format.ts';
import { DocValueFields } from './docvalue-fields.ts';
import type { SearchRequest } from './search-request.ts';
import type { SearchableIndex } from './searchable-index.ts';
import type { RankedHit } from './sort/ranked-hit.ts';
import { renderSortValue, type SortField } from './sort/sort-field.ts';

const HITS_PER_STEP = 16;

/** The hits as the elements of a JSON array. */
export function* fetchHits(
  hits: readonly RankedHit[],
  request: SearchRequest,
  indices: readonly SearchableIndex[],
  sortFields: readonly (readonly SortField[])[],
  job: Job,
): Task<string> {
  const wanted = request.docValueFields;
  const docValues = wanted.length > 0 ? indices.map(({ schema }) => new DocValueFields(wanted, schema)) : [];
  let json = '';
  let next = 0;
  yield* job.repeat(() => {
    for (const end = Math.min(next + HITS_PER_STEP, hits.length); next < end; next++) {
      const hit = hits[next];
      json +=
        (next === 0 ? '' : ',') +
        renderHit(hit, request, indices[hit.index], sortFields[hit.index], docValues[hit.index], job);
    }
    return next < hits.length;
  });
  return json;
}

function renderHit(
  { segment: segmentNumber, doc, score, values }: RankedHit,
  request: SearchRequest,
  index: SearchableIndex,
  sortFields: readonly SortField[],
  docValues: DocValueFields | undefined,
  job: Job,
): string {
  const segment = index.segments[segmentNumber];
  let json = `{"_index":${quote(index.name)},"_id":${quote(segment.keywordOf(ID_FIELD, doc) ?? '')}`;
  if (request.withVersion) json += `,"_version":${segment.numberOf(VERSION_FIELD, doc)}`;
  if (request.withSeqNo) json += `,"_seq_no":${segment.numberOf(SEQ_NO_FIELD, doc)},"_primary_term":${PRIMARY_TERM}`;
  const isScored = sortFields.length === 0 || request.trackScores || sortFields.some(({ kind }) => kind === 'score');
  json += `,"_score":${isScored ? javaFloat(Math.fround(score)) : 'null'}`;
  const routing = segment.keywordOf(ROUTING_FIELD, doc);
  if (routing !== undefined) json += `,"_routing":${quote(routing)}`;
  const ignored = segment.keywordsOf(IGNORED_FIELD, doc);
  if (ignored) json += `,"_ignored":${stringifyJson(ignored)}`;
  if (request.source !== false) {
    const source = readSource(segment, doc);
    // The text is held here, and again while it is sent.
    job.charge(3 * source.length);
    json += `,"_source":${filterSource(source, request.source)}`;
  }
  const fields = docValues?.read(segment, doc);
  if (fields && fields.size > 0) {
    const text = stringifyJson(fields);
    job.charge(3 * text.length);
    json += `,"fields":${text}`;
  }
  if (values.length > 0)
    json += `,"sort":${stringifyJson(values.map((value, i) => renderSortValue(sortFields[i], value)))}`;
  return `${json}}`;
}
