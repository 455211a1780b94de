import type { Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { jsonReply } from '../backend/replies.ts';
import { readSmallBody } from '../backend/small-body.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonObject, JsonOutputObject } from '../json/value.ts';
import { Params } from '../request/params.ts';
import { policiesOf, type StoredPolicy } from './managed.ts';
import type { Policy } from './policy-parts.ts';
import { ADDED_MEMBERS, parsePolicy, policyOf } from './policy.ts';

const NOT_SENT = '299 Ballast "[error_notification] is kept, but nothing is sent: explain shows what has failed"';

export async function putPolicy(call: Call, host: FeatureHost): Promise<Reply> {
  const params = new Params(call.params, call.url);
  const [id, seqNo, term] = [
    params.required('policyID'),
    params.integer('if_seq_no'),
    params.integer('if_primary_term'),
  ];
  params.accept('refresh');
  params.finish();
  if (id === '' || Buffer.byteLength(id) > 512)
    throw illegalArgument('the id of a policy must have from 1 to 512 bytes');
  const body = await readSmallBody(call);
  const json = { ...body.object('policy') };
  for (const name of ADDED_MEMBERS) delete json[name];
  // What a GET adds may be sent back.
  for (const name of ['_id', '_version', '_seq_no', '_primary_term']) body.any(name);
  body.finish();
  const policy = parsePolicy(json);
  checkTemplates(id, policy, host);

  const existing = policiesOf(host.state).get(id);
  if (seqNo !== existing?.seqNo || (existing && term !== 1)) {
    const reason = existing
      ? `give its [if_seq_no=${existing.seqNo}&if_primary_term=1] to replace it`
      : 'there is no such policy';
    throw new ApiError('version_conflict_engine_exception', `[${id}]: version conflict, ${reason}`);
  }
  const keepsTemplates = existing && JSON.stringify(policyOf(existing).templates) === JSON.stringify(policy.templates);
  const updatedAt = Date.now();
  const stored = {
    seqNo: (existing?.seqNo ?? -1) + 1,
    updatedAt,
    templatedAt: keepsTemplates ? existing.templatedAt : updatedAt,
    text: stringifyJson(json),
  };
  await host.store({
    collection: 'ismPolicies',
    name: id,
    text: JSON.stringify(stored),
    replaces: existing ? JSON.stringify(existing) : null,
  });
  const shown = render(id, stored);
  const reply = jsonReply({ ...shown, policy: { policy: shown.policy } }, existing ? 200 : 201);
  return json.error_notification ? { ...reply, headers: { warning: NOT_SENT } } : reply;
}

export function getPolicies(call: Call, { state }: FeatureHost): Reply {
  const params = new Params(call.params, call.url);
  const id = params.string('policyID');
  const [from, size] = id === undefined ? [params.integer('from') ?? 0, params.integer('size') ?? 20] : [0, 1];
  params.finish(['queryString', 'sortField', 'sortOrder']);
  if (id !== undefined) return jsonReply(render(id, findPolicy(id, state)));
  const all = [...policiesOf(state)].sort(([a], [b]) => (a < b ? -1 : 1));
  return jsonReply({
    policies: all.slice(from, from + size).map((entry) => render(...entry)),
    total_policies: all.length,
  });
}

/** The indices that have started on it keep their copy. */
export async function deletePolicy(call: Call, host: FeatureHost): Promise<Reply> {
  const params = new Params(call.params, call.url);
  const id = params.required('policyID');
  params.accept('refresh');
  params.finish();
  const { seqNo } = findPolicy(id, host.state);
  await host.store({ collection: 'ismPolicies', name: id, text: undefined });
  return jsonReply({ _id: id, _version: seqNo + 2, result: 'deleted', _seq_no: seqNo + 1, _primary_term: 1 });
}

export function findPolicy(id: string, state: FeatureHost['state']): StoredPolicy {
  const stored = policiesOf(state).get(id);
  if (stored) return stored;
  throw new ApiError('status_exception', `Policy not found: [${id}]`, { status: 404 });
}

export function renderPolicy(id: string, { text, updatedAt }: StoredPolicy): JsonOutputObject {
  return { policy_id: id, ...(parseJson(text) as JsonObject), last_updated_time: updatedAt };
}

function render(id: string, stored: StoredPolicy): JsonOutputObject {
  return {
    _id: id,
    _version: stored.seqNo + 1,
    _seq_no: stored.seqNo,
    _primary_term: 1,
    policy: renderPolicy(id, stored),
  };
}

function checkTemplates(id: string, { templates }: Policy, { state }: FeatureHost): void {
  const overlap = (a: string, b: string): boolean => matchesGlob(a, b) || matchesGlob(b, a);
  for (const [other, stored] of policiesOf(state)) {
    const clashes = policyOf(stored).templates.some((theirs) =>
      templates.some(
        ({ priority, patterns }) =>
          priority === theirs.priority && patterns.some((a) => theirs.patterns.some((b) => overlap(a, b))),
      ),
    );
    if (clashes && other !== id)
      throw illegalArgument(
        `the [ism_template] of the policy [${other}] matches the same indices with the same priority`,
      );
  }
}
