import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { member, type Json, type JsonOutputObject } from '../../json/value.ts';
import { Refusal, type Parsed, type Upstream } from '../upstream.ts';

export const SYSTEM_INDEX = '.ballast-system';

/** A document as it was read. Its version is undefined if there was none. */
export interface Versioned {
  readonly version: string | undefined;
  readonly source: Json | undefined;
}

/** Of all the documents, and of the marks that a gateway leaves in users' indices. */
const FORMAT_VERSION = 1;
const MOST_TRIES = 25;
const PAUSE_MILLIS = 200;
const DEFINITION = {
  settings: { 'index.hidden': true, 'index.number_of_shards': 1, 'index.auto_expand_replicas': '0-2' },
  mappings: { dynamic: false },
};

/** A document that another release has written. It is neither used nor replaced. */
export class UnknownFormat extends ApiError {
  constructor(id: string, format: Json) {
    super(
      'corrupt_index_exception',
      `the document [${id}] of [${SYSTEM_INDEX}] has format version [${stringifyJson(format)}], and this Ballast reads up to [${FORMAT_VERSION}]`,
    );
  }
}

/** The documents that the gateways of a cluster share. Each is replaced only by one who has seen its latest version. */
export class SystemIndex {
  constructor(private readonly upstream: Upstream) {}

  /** From the primary, since a replica may not have a write that has been made. */
  async read(id: string, withSource = true): Promise<Versioned> {
    const route = `GET /${SYSTEM_INDEX}/_doc/${id}?preference=_primary&_source=${withSource}`;
    let answer = await this.upstream.ask(route);
    // For a moment there is no primary when the index is new, or its node has gone.
    for (let tries = 1; answer.status === 503 && tries < MOST_TRIES; tries++)
      answer = await sleep(PAUSE_MILLIS).then(() => this.upstream.ask(route));
    if (answer.status === 404) return { version: undefined, source: undefined };
    const source = member(answer.json, '_source');
    const format = member(source, 'format') ?? 1;
    if (format !== FORMAT_VERSION) throw new UnknownFormat(id, format);
    return { version: versionIn(answer), source };
  }

  /** Returns the new version, or undefined if the document is no longer at the one given. */
  async replace(id: string, version: string | undefined, source: JsonOutputObject): Promise<string | undefined> {
    // The cluster would create the index itself, and not hide it. If it is there already, this fails and no matter.
    if (version === undefined) await this.upstream.ask(`PUT /${SYSTEM_INDEX}`, DEFINITION);
    const answer = await this.upstream.ask(
      `PUT /${SYSTEM_INDEX}/_doc/${id}?pipeline=_none&timeout=10s&${version ?? 'op_type=create'}`,
      { format: FORMAT_VERSION, ...source },
    );
    return answer.status === 409 ? undefined : versionIn(answer);
  }
}

function versionIn({ status, json }: Parsed): string {
  const [seqNo, term] = [member(json, '_seq_no'), member(json, '_primary_term')];
  if (typeof seqNo !== 'number' || typeof term !== 'number')
    throw new Refusal({ status: status < 300 ? 502 : status, body: stringifyJson(json) });
  return `if_seq_no=${seqNo}&if_primary_term=${term}`;
}
