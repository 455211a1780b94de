import { performance } from 'node:perf_hooks';
import { jsonReply } from '../../backend/replies.ts';
import { rangeOf } from '../../common/bytes.ts';
import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import type { Long } from '../../common/long.ts';
import { countSince, Stat } from '../../index/activity.ts';
import { PRIMARY_TERM, visibleSource, type StoredDocument } from '../../index/stored-document.ts';
import type { IndexWriter } from '../../index/writer/index-writer.ts';
import { versionConflict } from '../../index/writer/versioning.ts';
import { renderError } from '../../json/error-body.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson, type Json, type JsonOutputObject, type JsonScalar } from '../../json/value.ts';
import { HEAP_PER_BODY_BYTE, requiredBody } from '../../request/bodies.ts';
import { Members } from '../../request/members.ts';
import type { Params } from '../../request/params.ts';
import { toLongValue } from '../../request/scalars.ts';
import { filterSource, parseSourceFilter, readSourceParams, type SourceFilter } from '../../request/source-filter.ts';
import { ANY_VERSION } from '../../request/write-operation.ts';
import type { Job } from '../../runtime/job.ts';
import { readStoredFields } from '../../search/fetch/stored-fields.ts';
import type { Catalog } from './catalog.ts';
import { writerToRead } from './destinations.ts';
import type { WriteAction, WriteCall } from './write-action.ts';
import { locateError } from './write-replies.ts';
import { INFERENCE_FIELDS } from '../../index/mapping/semantic-fields.ts';

// Gets run on the write thread, because only it knows of the writes since the last refresh.

interface Get {
  readonly index: string;
  readonly id: string;
  readonly routing: string | undefined;
  /** Undefined if the call does not say. */
  readonly source: SourceFilter | undefined;
  readonly storedFields: readonly string[] | undefined;
  readonly version: Long | undefined;
}

interface Found {
  readonly writer: IndexWriter;
  readonly document: StoredDocument | undefined;
}

interface GetOptions extends Pick<Get, 'routing' | 'source' | 'storedFields'> {
  readonly refreshesFirst: boolean;
  readonly isRealtime: boolean;
}

const NOT_SUPPORTED = ['fields'];

export const getDocument: WriteAction = function* (call) {
  const [get, options] = readGet(call);
  const rendered = yield* call.job.once(() => render(get, find(get, options, call.catalog), call.job));
  return jsonReply(rendered, rendered.found ? 200 : 404);
};

export const getSource: WriteAction = function* (call) {
  const [get, options] = readGet(call);
  const { source: filter = true } = get;
  if (filter === false) throw validationFailed('fetching source can not be disabled');
  return yield* call.job.once(() => {
    const { writer, document } = find(get, options, call.catalog);
    const source = document && visibleSource(writer.schema, document.source);
    if (source) return { status: 200, body: filterSource(source, filter) };
    const address = `[${writer.metadata.name}]/[${get.id}]`;
    throw new ApiError('resource_not_found_exception', `${document ? 'Source' : 'Document'} not found ${address}`);
  });
};

export const multiGet: WriteAction = function* ({ params, body, catalog, job }) {
  const index = params.string('index');
  const options = readOptions(params);
  job.charge(HEAP_PER_BODY_BYTE * body.length);
  const docs: string[] = [];
  for (const get of parseMultiGet(parseJson(requiredBody(body)), index, options)) {
    try {
      docs.push(yield* job.once(() => stringifyJson(render(get, find(get, options, catalog), job))));
    } catch (error) {
      if (!(error instanceof ApiError) || error.type === 'circuit_breaking_exception') throw error;
      docs.push(stringifyJson({ _index: get.index, _id: get.id, error: renderError(error).error }));
    }
  }
  return { status: 200, body: `{"docs":[${docs.join(',')}]}` };
};

function readGet({ params }: WriteCall): [Get, GetOptions] {
  const target = {
    index: params.required('index'),
    id: params.required('id'),
    version: versionOf(params.string('version')),
  };
  params.choice('version_type', ['internal', 'external', 'external_gte']);
  const options = readOptions(params);
  return [{ ...options, ...target }, options];
}

/** Reads the parameters that all gets have, and refuses any that are left. */
function readOptions(params: Params): GetOptions {
  const options = {
    routing: params.string('routing') || undefined,
    source: readSourceParams(params),
    storedFields: params.list('stored_fields'),
    refreshesFirst: params.boolean('refresh') ?? false,
    isRealtime: params.boolean('realtime') ?? true,
  };
  params.accept('preference');
  params.finish(NOT_SUPPORTED);
  return options;
}

function parseMultiGet(json: Json, defaultIndex: string | undefined, defaults: GetOptions): Get[] {
  const body = new Members(json, 'mget');
  const docs = [...(body.list('docs') ?? []), ...(body.list('ids') ?? []).map((_id) => ({ _id }))];
  body.finish();
  if (docs.length === 0) throw validationFailed('no documents to get');
  return docs.map((doc, i) => {
    if (typeof doc !== 'object') throw illegalArgument('docs array element should include an object');
    // The Java high-level client spells out what is not set, as null.
    const members = new Members(doc, 'mget', 'parse_exception').skipNulls();
    const index = members.string('_index') ?? defaultIndex;
    const id = members.string('_id');
    const source = members.any('_source');
    const version = versionOf(members.scalar('version'));
    const storedFields = members.strings('stored_fields') ?? defaults.storedFields;
    const routing = members.string('routing') || defaults.routing;
    for (const name of ['version_type', '_type']) members.any(name);
    members.finish(NOT_SUPPORTED);
    if (index === undefined || id === undefined)
      throw validationFailed(`${id === undefined ? 'id' : 'index'} is missing for doc ${i}`);
    return {
      index,
      id,
      routing,
      version,
      storedFields,
      source: source === undefined ? defaults.source : parseSourceFilter(source),
    };
  });
}

function versionOf(value: JsonScalar | undefined): Long | undefined {
  const version = value === undefined ? undefined : toLongValue(value);
  return version === ANY_VERSION ? undefined : version;
}

function find({ index, id, routing, version }: Get, options: GetOptions, catalog: Catalog): Found {
  const idBytes = rangeOf(id);
  const writer = writerToRead(index, routing, idBytes, catalog.names);
  if (options.refreshesFirst) writer.refresh();
  const started = performance.now();
  const document = options.isRealtime ? writer.get(idBytes) : writer.getRefreshed(idBytes);
  countSince(writer.activity, document ? Stat.Found : Stat.Missing, started);
  if (!document || version === undefined || document.version === version) return { writer, document };
  const problem = `current version [${document.version}] is different than the one provided [${version}]`;
  throw locateError(versionConflict(idBytes, problem), writer);
}

function render(get: Get, { writer, document }: Found, job: Job): JsonOutputObject {
  const { id, storedFields, source: filter = storedFields?.includes('_source') ?? true } = get;
  const index = writer.metadata.name;
  if (!document) return { _index: index, _id: id, found: false };
  if (filter !== false || storedFields) job.charge(3 * document.source.length);
  const fields = storedFields && readStoredFields(writer.schema, storedFields, document.source);
  const asksForPassages =
    typeof filter === 'object' && filter.includes.includes(INFERENCE_FIELDS) && writer.schema.hasPassages;
  const source =
    filter === false
      ? undefined
      : asksForPassages && !writer.schema.mapping.source
        ? document.source
        : visibleSource(writer.schema, document.source);
  return {
    _index: index,
    _id: id,
    _version: document.version,
    _seq_no: document.seqNo,
    _primary_term: PRIMARY_TERM,
    _routing: document.routing,
    _ignored: document.ignored,
    found: true,
    _source: source && filter !== false ? new RawJson(filterSource(source, filter)) : undefined,
    fields: fields?.size ? fields : undefined,
  };
}
