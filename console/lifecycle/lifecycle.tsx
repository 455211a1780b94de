import type { ReactNode } from 'react';
import { ask, route } from '../lib/api.ts';
import { counted } from '../lib/format.ts';
import { hrefOf } from '../lib/location.ts';
import { useAction, useResource } from '../lib/resource.ts';
import { useRights } from '../lib/user.ts';
import { Panel } from '../ui/layout.tsx';
import { Empty, Failure, Loaded } from '../ui/states.tsx';
import { loadExplanations, loadPolicies, type Explanation, type Policy, type PolicyState } from './policies.ts';

const POLL_MILLIS = 3000;
const MOST_LISTED = 12;

export function Lifecycle(): ReactNode {
  const resource = useResource(
    (signal) => Promise.all([loadPolicies(signal), loadExplanations(signal)]),
    '',
    POLL_MILLIS,
  );
  return (
    <Loaded from={resource}>
      {([policies, explanations]) => (
        <>
          {policies.length === 0 && (
            <Empty>
              There are no policies. Make one in <a href={hrefOf('dev-tools')}>Dev Tools</a> with{' '}
              <code>PUT _plugins/_ism/policies/NAME</code>.
            </Empty>
          )}
          {policies.map((policy) => (
            <PolicyView
              key={`${policy.isElastic} ${policy.id}`}
              policy={policy}
              indices={explanations.filter((each) => each.policy === policy.id && each.isElastic === policy.isElastic)}
              onChange={resource.reload}
            />
          ))}
        </>
      )}
    </Loaded>
  );
}

function PolicyView({
  policy,
  indices,
  onChange,
}: {
  policy: Policy;
  indices: readonly Explanation[];
  onChange: () => void;
}): ReactNode {
  const [{ isAdmin }, action] = [useRights(), useAction()];
  // An index that has not started, or follows an older version of the policy, may be in none of its states.
  const elsewhere = indices.filter(({ state }) => !policy.states.some(({ name }) => name === state));
  const retry = (index: string): void =>
    action.run(() => ask(route`POST /_plugins/_ism/retry/${index}`).then(onChange));
  return (
    <Panel title={policy.id} tools={<small>{counted(indices.length, 'index', 'indices')}</small>}>
      {policy.description && <p className="muted">{policy.description}</p>}
      <ol className="states">
        {policy.states.map((state) => (
          <StateView key={state.name} state={state} indices={indices.filter((each) => each.state === state.name)} />
        ))}
      </ol>
      {elsewhere.length > 0 && (
        <div className="row">
          <small>In none of these yet:</small> <IndexChips indices={elsewhere} />
        </div>
      )}
      {indices
        .filter(({ hasFailed }) => hasFailed)
        .map(({ index, message }) => (
          <Failure
            key={index}
            message={`${index}: ${message}`}
            onRetry={isAdmin && !policy.isElastic ? () => retry(index) : undefined}
          />
        ))}
      <Failure message={action.error} />
    </Panel>
  );
}

function StateView({
  state: { name, actions, transitions },
  indices,
}: {
  state: PolicyState;
  indices: readonly Explanation[];
}): ReactNode {
  return (
    <li aria-label={name}>
      <div className={indices.length > 0 ? 'state occupied' : 'state'}>
        <h3>{name}</h3>
        <ol>
          {actions.map((action, i) => (
            <li key={i}>{action}</li>
          ))}
        </ol>
        {indices.length > 0 ? <IndexChips indices={indices} /> : <small>No index</small>}
      </div>
      {transitions.length > 0 && (
        <div className="transitions">
          {transitions.map(({ to, when }, i) => (
            <small key={i}>
              {when}
              <span className="arrow">→ {to}</span>
            </small>
          ))}
        </div>
      )}
    </li>
  );
}

function IndexChips({ indices }: { indices: readonly Explanation[] }): ReactNode {
  return (
    <div className="row">
      {indices.slice(0, MOST_LISTED).map(({ index, message, hasFailed }) => (
        <a
          key={index}
          className={hasFailed ? 'badge red' : 'badge blue'}
          href={hrefOf('indices', { index })}
          title={message}
        >
          {index}
        </a>
      ))}
      {indices.length > MOST_LISTED && <small>and {indices.length - MOST_LISTED} more</small>}
    </div>
  );
}
