import { illegalArgument, unsupported } from '../common/errors.ts';
import { Recent } from '../common/recent.ts';
import { parseDuration } from '../common/units.ts';
import { parseJson } from '../json/parse.ts';
import type { Json, JsonObject } from '../json/value.ts';
import { Members } from '../request/members.ts';
import { ACTION_TYPES, LACKING_ACTIONS } from './actions/action-types.ts';
import { CONDITION_NAMES, readConditions } from './conditions.ts';
import { readPhases } from './elastic/phases.ts';
import type { StoredPolicy } from './managed.ts';
import type { Policy, PolicyAction, State } from './policy-parts.ts';

const BACKOFFS = { exponential: (n: number) => 2 ** (n - 1), linear: (n: number) => n, constant: () => 1 };
/** What a policy has when it is read, and may have when it is put back. */
export const ADDED_MEMBERS = ['policy_id', 'last_updated_time', 'schema_version'];
const NOT_SUPPORTED = [
  'cron',
  'no_alias',
  'max_shard_size',
  'percentage_of_source_shards',
  'target_index_name_template',
  'aliases',
  'switch_aliases',
  'force_unsafe',
];

const parsed = new Recent<string, Policy>(256);

export function policyOf({ text, isElastic = false }: StoredPolicy): Policy {
  const key = `${isElastic}${text}`;
  const policy = parsed.get(key) ?? (isElastic ? readPhases : parsePolicy)(parseJson(text));
  parsed.set(key, policy);
  return policy;
}

function membersOf(json: Json, owner: string): Members {
  return new Members(json, owner, 'illegal_argument_exception').skipNulls();
}

export function parsePolicy(json: Json): Policy {
  const members = membersOf(json, 'policy');
  members.string('description');
  members.object('error_notification');
  const defaultState = members.string('default_state') ?? '';
  const named = (members.objects('states') ?? []).map(parseState);
  const templates = (members.objects('ism_template') ?? []).map(parseTemplate);
  members.finish();
  const states = new Map(named);
  if (states.size < named.length) throw illegalArgument('Policy has two states of one name');
  const wanted = [defaultState, ...named.flatMap(([, { transitions }]) => transitions.map(({ to }) => to))];
  const missing = wanted.find((name) => !states.has(name));
  if (missing !== undefined)
    throw illegalArgument(`Policy has no state [${missing}], which its [default_state] or a transition names`);
  return { defaultState, states, templates };
}

function parseTemplate(json: JsonObject): Policy['templates'][number] {
  const members = membersOf(json, 'ism_template');
  const template = { patterns: members.strings('index_patterns') ?? [], priority: members.integer('priority') ?? 0 };
  members.any('last_updated_time');
  members.finish();
  if (template.patterns.length === 0) throw members.error('needs [index_patterns]');
  return template;
}

function parseState(json: JsonObject): [string, State] {
  const members = membersOf(json, 'state');
  const name = members.string('name');
  const actions = (members.objects('actions') ?? []).map(parseAction);
  const transitions = (members.objects('transitions') ?? []).map(parseTransition);
  members.finish();
  if (!name) throw members.error('needs a [name]');
  const deletes = actions.findIndex((action) => action.name === 'delete');
  if (deletes >= 0 && (deletes < actions.length - 1 || transitions.length > 0))
    throw illegalArgument(`State [${name}] cannot have an action or a transition after [delete]`);
  return [name, { actions, transitions }];
}

function parseTransition(json: JsonObject): State['transitions'][number] {
  const members = membersOf(json, 'transition');
  const to = members.string('state_name') ?? '';
  const given = membersOf(members.object('conditions') ?? {}, 'conditions');
  const conditions = readConditions(given, CONDITION_NAMES);
  given.finish(NOT_SUPPORTED);
  members.finish();
  if (conditions.length > 1) throw illegalArgument('Cannot provide more than one Transition condition');
  return { to, conditions };
}

function parseAction(json: JsonObject): PolicyAction {
  const members = membersOf(json, 'action');
  const timeout = members.string('timeout');
  const retry = membersOf(members.object('retry') ?? {}, 'retry');
  const [mostRetries, delay] = [retry.integer('count') ?? 3, parseDuration(retry.string('delay') ?? '1m', 'delay')];
  const factorOf = BACKOFFS[retry.choice('backoff', ['exponential', 'linear', 'constant'] as const) ?? 'exponential'];
  retry.finish();
  const [name, ...others] = members.remaining();
  if (name === undefined || others.length > 0) throw members.error('must have exactly one action');
  const type = ACTION_TYPES.get(name);
  if (!type)
    throw LACKING_ACTIONS.includes(name)
      ? unsupported(`the action [${name}]`)
      : members.error(`there is no action [${name}]`);
  const options = membersOf(members.object(name) ?? {}, name);
  const run = type(options);
  options.finish(NOT_SUPPORTED);
  const timeoutMillis = timeout === undefined ? Infinity : parseDuration(timeout, 'timeout');
  return { name, run, timeoutMillis, mostRetries, pauseAfter: (failures) => delay * factorOf(failures) };
}
