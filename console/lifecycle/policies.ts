import { ask } from '../lib/api.ts';

export interface PolicyState {
  readonly name: string;
  readonly actions: readonly string[];
  /** Each in words. */
  readonly transitions: readonly { readonly to: string; readonly when: string }[];
}

export interface Policy {
  readonly id: string;
  readonly description: string | undefined;
  readonly isElastic: boolean;
  /** In the order in which an index meets them. */
  readonly states: readonly PolicyState[];
}

export interface Explanation {
  readonly index: string;
  readonly policy: string;
  readonly isElastic: boolean;
  readonly state: string | undefined;
  readonly message: string;
  readonly hasFailed: boolean;
}

type Options = Readonly<Record<string, unknown>>;

interface IsmPolicy {
  readonly description?: string;
  readonly default_state: string;
  readonly states: readonly {
    name: string;
    actions?: Options[];
    transitions?: { state_name: string; conditions?: Options }[];
  }[];
}

type Phases = Readonly<Record<string, { readonly min_age?: string; readonly actions?: Options } | undefined>>;

const PHASES = ['hot', 'warm', 'cold', 'frozen', 'delete'];
const MOST_POLICIES = 1000;

export async function loadPolicies(signal: AbortSignal): Promise<Policy[]> {
  const [own, elastic] = await Promise.all([
    ask<{ policies: { _id: string; policy: IsmPolicy }[] }>(
      `GET /_plugins/_ism/policies?size=${MOST_POLICIES}`,
      undefined,
      signal,
    ),
    ask<Record<string, { policy: { phases?: Phases } }>>('GET /_ilm/policy', undefined, signal),
  ]);
  return [
    ...own.policies.map(({ _id: id, policy }) => ({
      id,
      description: policy.description,
      isElastic: false,
      states: statesOf(policy),
    })),
    ...Object.entries(elastic).map(([id, { policy }]) => ({
      id,
      description: undefined,
      isElastic: true,
      states: statesOfPhases(policy.phases ?? {}),
    })),
  ];
}

/** Of the indices that have a policy. */
export async function loadExplanations(signal: AbortSignal): Promise<Explanation[]> {
  type Own = {
    index: string;
    policy_id: string;
    state?: { name: string };
    info: { message: string };
    retry_info: { failed: boolean };
  };
  const [own, elastic] = await Promise.all([
    ask<Record<string, Own | number>>('GET /_plugins/_ism/explain', undefined, signal),
    ask<{ indices: Record<string, { step?: string } | undefined> }>(
      'GET /*,.ds-*/_ilm/explain?only_managed=true',
      undefined,
      signal,
    ),
  ]);
  return Object.values(own).flatMap((each) => {
    if (typeof each === 'number') return [];
    const [{ index, policy_id: policy, state, info }, phased] = [each, elastic.indices[each.index]];
    return {
      index,
      policy,
      isElastic: phased !== undefined,
      state: state?.name,
      message: info.message,
      hasFailed: each.retry_info.failed || phased?.step === 'ERROR',
    };
  });
}

function statesOf({ default_state: first, states }: IsmPolicy): PolicyState[] {
  const order = new Set([first]);
  for (const name of order)
    for (const { state_name: next } of states.find((state) => state.name === name)?.transitions ?? []) order.add(next);
  const rank = (name: string): number => [...order, name].indexOf(name);
  return states
    .toSorted((a, b) => rank(a.name) - rank(b.name))
    .map(({ name, actions = [], transitions = [] }) => ({
      name,
      actions: actions.flatMap(({ retry: _retry, timeout: _timeout, ...action }) => describeActions(action)),
      transitions: transitions.map(({ state_name: to, conditions }) => ({
        to,
        when: inWords(conditions).join(' or ') || 'at once',
      })),
    }));
}

function statesOfPhases(phases: Phases): PolicyState[] {
  const names = PHASES.filter((name) => phases[name]);
  return names.map((name, i) => ({
    name,
    actions: describeActions(phases[name]?.actions ?? {}),
    transitions: names.slice(i + 1, i + 2).map((to) => ({ to, when: `age ≥ ${phases[to]?.min_age ?? '0ms'}` })),
  }));
}

function describeActions(actions: Options): string[] {
  return Object.entries(actions).map(([name, options]) =>
    [name, inWords(options).join(', ')].filter(Boolean).join(': '),
  );
}

function inWords(options: unknown): string[] {
  return Object.entries((options ?? {}) as Options).map(([name, value]) => {
    const said = typeof value === 'object' ? inWords(value).join(', ') : (value as string);
    return `${name.replace(/^min_/, '').replaceAll('_', ' ')} ${name.startsWith('min_') ? '≥ ' : ''}${said}`;
  });
}
