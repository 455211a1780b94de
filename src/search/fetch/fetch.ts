import { IGNORED_FIELD } from '../../index/mapping/fields/ignore-malformed.ts';
import { PRIMARY_TERM, readSource } from '../../index/stored-document.ts';
import { javaFloat } from '../../json/java-number.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { ID_FIELD, ROUTING_FIELD, SEQ_NO_FIELD, VERSION_FIELD } from '../../segment/format.ts';
import type { Query } from '../plan/plan.ts';
import type { PlannerOptions } from '../queries/planner.ts';
import { fetchAhead, HITS_AT_ONCE } from '../remote/fetch-ahead.ts';
import { isRemote, type SearchableIndex } from '../searchable-index.ts';
import type { RankedHit } from '../sort/ranked-hit.ts';
import { renderSortValue, type SortField } from '../sort/sort-field.ts';
import type { FetchContext, FetchedHit, HitPart } from './hit-part.ts';
import { HIT_PARTS } from './hit-parts.ts';
import type { HitShape } from './hit-shape.ts';
import { nestedIdentity, nestedSource, rootOf, shownSource } from './hit-source.ts';

const HITS_PER_STEP = 16;

export interface FetchOrder {
  readonly shape: HitShape;
  readonly query: Query;
  readonly trackScores: boolean;
  /** Set if sorting by score does not make it shown. */
  readonly hidesScores?: boolean;
  readonly isRescored?: boolean;
  readonly indices: readonly SearchableIndex[];
  /** For each index. */
  readonly sortFields: readonly (readonly SortField[])[];
  readonly plannerOptions: PlannerOptions;
  readonly job: Job;
  /** Parts that come from elsewhere than `shape`, for the index with this position. */
  readonly otherParts?: (context: FetchContext, index: number) => Task<HitPart[]>;
}

/** Renders hits. */
export class Fetcher {
  private readonly partsByIndex: (HitPart[] | undefined)[] = [];

  constructor(private readonly order: FetchOrder) {}

  /** The hits as the elements of a JSON array. */
  fetch(hits: readonly RankedHit[]): Task<string> {
    const { indices, plannerOptions } = this.order;
    // Nested objects are shown from their root, which has been fetched.
    return plannerOptions.nestedPath === undefined && indices.some(isRemote)
      ? this.fetchRemote(hits)
      : this.renderAll(hits);
  }

  private *fetchRemote(hits: readonly RankedHit[]): Task<string> {
    const { indices, shape, job } = this.order;
    const texts: string[] = [];
    for (let first = 0; first < hits.length; first += HITS_AT_ONCE) {
      const some = hits.slice(first, first + HITS_AT_ONCE);
      yield* fetchAhead(some, indices, shape, job);
      texts.push(yield* this.renderAll(some));
    }
    return texts.join();
  }

  private *renderAll(hits: readonly RankedHit[]): Task<string> {
    const { shape, otherParts, job } = this.order;
    let json = '';
    let next = 0;
    if (shape.parts.length > 0 || otherParts) {
      for (const hit of hits) {
        const fetched = yield* this.addParts(hit);
        json += (next++ === 0 ? '' : ',') + (yield* job.once(() => this.render(hit, fetched)));
      }
      return json;
    }
    yield* job.repeat(() => {
      for (const end = Math.min(next + HITS_PER_STEP, hits.length); next < end; next++)
        json += (next === 0 ? '' : ',') + this.render(hits[next], undefined);
      return next < hits.length;
    });
    return json;
  }

  private *addParts({ index, segment: segmentNumber, doc, score }: RankedHit): Task<FetchedHit> {
    const {
      indices,
      plannerOptions: { nestedPath },
      job,
    } = this.order;
    const segment = indices[index].segments[segmentNumber];
    let source: Buffer | undefined;
    const fetched: FetchedHit = {
      segment,
      doc,
      score,
      nestedPath,
      *source() {
        return (source ??= yield* job.once(() =>
          nestedPath === undefined ? Buffer.from(readSource(segment, doc)) : nestedSource(segment, doc, nestedPath),
        ));
      },
      fields: new Map(),
      members: new Map(),
      showsMetadata: true,
    };
    for (const part of (this.partsByIndex[index] ??= yield* this.bindParts(index))) yield* part(fetched);
    return fetched;
  }

  private *bindParts(index: number): Task<HitPart[]> {
    const { shape, query, indices, plannerOptions, isRescored, otherParts, job } = this.order;
    const context = { index: indices[index], job, query, plannerOptions, isRescored };
    const parts: HitPart[] = [];
    for (const { type, wanted } of shape.parts) {
      const bound = HIT_PARTS[type].bind(wanted, context);
      parts.push(typeof bound === 'function' ? bound : yield* bound);
    }
    return otherParts ? [...parts, ...(yield* otherParts(context, index))] : parts;
  }

  private render(hit: RankedHit, fetched: FetchedHit | undefined): string {
    const { shape, trackScores, indices, job } = this.order;
    const { nestedPath } = this.order.plannerOptions;
    const { score, values } = hit;
    const index = indices[hit.index];
    const sortFields = this.order.sortFields[hit.index];
    const segment = index.segments[hit.segment];
    const doc = nestedPath === undefined ? hit.doc : rootOf(segment, hit.doc);
    const showsMetadata = fetched?.showsMetadata ?? true;
    let json = `{"_index":${quote(index.name)}`;
    if (showsMetadata) json += `,"_id":${quote(segment.keywordOf(ID_FIELD, doc) ?? '')}`;
    if (nestedPath !== undefined) json += `,"_nested":${stringifyJson(nestedIdentity(segment, hit.doc))}`;
    if (shape.withVersion) json += `,"_version":${segment.numberOf(VERSION_FIELD, doc)}`;
    if (shape.withSeqNo) json += `,"_seq_no":${segment.numberOf(SEQ_NO_FIELD, doc)},"_primary_term":${PRIMARY_TERM}`;
    const isScored = sortFields.length === 0 || trackScores || sortFields.some(({ kind }) => kind === 'score');
    json += `,"_score":${isScored && !this.order.hidesScores ? javaFloat(Math.fround(score)) : 'null'}`;
    const routing = showsMetadata && nestedPath === undefined ? segment.keywordOf(ROUTING_FIELD, doc) : undefined;
    if (routing !== undefined) json += `,"_routing":${quote(routing)}`;
    const ignored = showsMetadata && nestedPath === undefined && segment.keywordsOf(IGNORED_FIELD, doc);
    if (ignored) json += `,"_ignored":${stringifyJson(ignored)}`;
    const source = shownSource(index.schema, segment, hit.doc, nestedPath, shape.source);
    if (source !== undefined) json += `,"_source":${source}`;
    if (fetched && fetched.fields.size > 0) json += `,"fields":${stringifyJson(fetched.fields)}`;
    if (values.length > 0)
      json += `,"sort":${stringifyJson(values.map((value, i) => renderSortValue(sortFields[i], value)))}`;
    for (const [name, value] of fetched?.members ?? []) json += `,${quote(name)}:${stringifyJson(value)}`;
    // The text is held here, and again while it is sent.
    job.charge(3 * json.length);
    return `${json}}`;
  }
}
