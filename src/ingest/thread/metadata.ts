import { ApiError, illegalArgument, validationFailed } from '../../common/errors.ts';
import { rangeOf } from '../../common/bytes.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import { toLongValue } from '../../request/scalars.ts';
import { checkId, conditionOf, type OperationKind } from '../../request/write-operation.ts';
import { parseValue } from '../../script/json-values.ts';
import { textOf, type Value, type ValueMap } from '../../script/values.ts';
import { IngestDocument, METADATA_FIELDS } from '../pipeline/document.ts';

export type MetadataField = (typeof METADATA_FIELDS)[number];

/** Where and on what condition a document is written, as a request spells it. */
export type Metadata = Partial<Record<MetadataField, string>> & { _index: string };

const NUMBERS: readonly MetadataField[] = ['_version', '_if_seq_no', '_if_primary_term'];
/** What pipelines see for a write that has no version. */
const ANY_VERSION = '-3';
const INTERNAL = 'internal';

export function parseSource(bytes: Uint8Array): ValueMap {
  let cause: ApiError | undefined;
  try {
    const source = parseValue(bytes);
    if (source instanceof Map) return source;
  } catch (error) {
    cause = ApiError.from(error);
  }
  throw new ApiError('parse_exception', 'Failed to parse content to map', { cause });
}

export function documentOf(fields: ValueMap, sourceBytes: number, metadata: Metadata): IngestDocument {
  fields.set('_id', null).set('_version', BigInt(ANY_VERSION)).set('_version_type', INTERNAL);
  for (const name of METADATA_FIELDS) {
    const text = metadata[name];
    if (text !== undefined) fields.set(name, NUMBERS.includes(name) ? BigInt(toLongValue(text)) : text);
  }
  return new IngestDocument(fields, sourceBytes);
}

/** Leaves the document with only its source. */
export function takeMetadata({ fields }: IngestDocument): Metadata {
  const metadata: Partial<Metadata> = {};
  for (const name of METADATA_FIELDS) {
    const value: Value = fields.get(name) ?? null;
    fields.delete(name);
    if (value instanceof Map || Array.isArray(value)) throw illegalArgument(`[${name}] must be a single value`);
    metadata[name] = value === null ? undefined : textOf(value);
  }
  if (metadata._version === ANY_VERSION) metadata._version = undefined;
  if (metadata._version_type === INTERNAL) metadata._version_type = undefined;
  if (!metadata._index) throw validationFailed('index is missing');
  return metadata as Metadata;
}

export function isSameMetadata(a: Metadata, b: Metadata): boolean {
  return METADATA_FIELDS.every((name) => a[name] === b[name]);
}

/** Metadata that a pipeline has spoilt must fail its own write, and not the whole request that it is in. */
export function checkMetadata(kind: OperationKind, metadata: Metadata): void {
  const { _id: id, _version_type: versionType } = metadata;
  const [version, ifSeqNo, ifPrimaryTerm] = NUMBERS.map((name) => {
    const text = metadata[name];
    return text === undefined ? undefined : toLongValue(text);
  });
  const toNumber = (value: typeof version): number | undefined => (value === undefined ? undefined : Number(value));
  const versioning = { version, versionType, ifSeqNo: toNumber(ifSeqNo), ifPrimaryTerm: toNumber(ifPrimaryTerm) };
  const problems: string[] = [];
  checkId(kind, id === undefined ? undefined : rangeOf(id), problems);
  conditionOf(kind, id !== undefined, versioning, problems);
  if (problems.length > 0) throw validationFailed(...problems);
}

/** The reply to a write whose document was dropped. Its odd version is OpenSearch's. */
export function renderDropped(kind: OperationKind, { _index, _id, _version }: Metadata): JsonOutputObject {
  return {
    _index,
    _id: _id ?? 'auto-generated',
    _version: toLongValue(_version ?? (kind === 'create' ? -4 : ANY_VERSION)),
    result: 'noop',
    _shards: { total: 0, successful: 0, failed: 0 },
  };
}
