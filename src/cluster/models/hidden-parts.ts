import type { Action } from '../../backend/actions.ts';
import type { Call, Reply } from '../../backend/backend.ts';
import { bytesOf } from '../../backend/calls.ts';
import { perState, SECRET_MARK, type NodeState } from '../../backend/node-state.ts';
import { INFERENCE_FIELDS, withoutPassages } from '../../index/mapping/semantic-fields.ts';
import { hasSemanticFields } from '../dialects/remote-fields.ts';

const SHOWS_SOURCES = new Set<Action>([
  'get',
  'getSource',
  'mget',
  'search',
  'msearch',
  'searchTemplate',
  'msearchTemplate',
  'scroll',
  'explain',
  'update',
  'bulk',
]);
const SECRETS = new RegExp(`${SECRET_MARK}[\\w-]*`, 'g');

const hasSecrets = perState(
  (state) =>
    state.inferenceEndpoints.size > 0 || [...state.clusterSettings.values()].some((text) => text.includes(SECRET_MARK)),
);

export function mayShowHiddenParts({ action }: Call, state: NodeState): boolean {
  return (hasSecrets(state) || hasSemanticFields(state)) && SHOWS_SOURCES.has(action);
}

/** A reply without the passages of documents, unless it was asked for those, and without the keys of providers and the passwords of leaders. */
export async function withoutHiddenParts(reply: Reply, { params }: Call): Promise<Reply> {
  let body = await bytesOf(reply);
  if (params._source_includes !== INFERENCE_FIELDS) body = withoutPassages(body);
  if (body.includes(SECRET_MARK)) body = Buffer.from(body.toString('latin1').replace(SECRETS, '***'), 'latin1');
  return { ...reply, body };
}
