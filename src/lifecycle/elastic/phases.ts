import { illegalArgument, messageOf } from '../../common/errors.ts';
import { parseDuration } from '../../common/units.ts';
import { entriesIn, type Json } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Condition } from '../conditions.ts';
import type { Policy, PolicyAction, State } from '../policy-parts.ts';
import { checked, waiting, type RunAction, type Step } from '../step.ts';
import { ELASTIC_ACTIONS } from './actions.ts';

export const FIRST_PHASE = 'new';
const PHASES = ['hot', 'warm', 'cold', 'frozen', 'delete'];
const ACTION_ORDER = [...ELASTIC_ACTIONS.keys()];
const DATE_IN_NAME = /-(\d{4})\.(\d\d)\.(\d\d)(-\d+)?$/;

export interface ElasticPolicy extends Policy {
  /** Whether it has an action that cannot be run, at which an index waits. */
  readonly hasObstacle: boolean;
}

/** Every policy gets every phase as a state, so an index keeps its place when its policy is changed. */
export function parsePhases(json: Json): ElasticPolicy {
  const given = new Members(json, 'policy', 'illegal_argument_exception').object('phases');
  if (!given) throw illegalArgument('[policy.phases] is required');
  const phases = new Members(given, 'phases', 'illegal_argument_exception').skipNulls();
  const states = new Map<string, State>();
  let transitions: State['transitions'] = [];
  let hasObstacle = false;
  for (const name of [FIRST_PHASE, ...PHASES].reverse()) {
    const definition = name === FIRST_PHASE ? undefined : phases.object(name);
    const phase = new Members(definition ?? {}, name, 'illegal_argument_exception');
    const actions = entriesIn(phase.object('actions'))
      .sort(([a], [b]) => ACTION_ORDER.indexOf(a) - ACTION_ORDER.indexOf(b))
      .map(([action, options]) => {
        try {
          return asAction(action, parseAction(action, options));
        } catch (error) {
          hasObstacle = true;
          return obstacle(action, error);
        }
      });
    states.set(name, { actions, transitions });
    if (definition) transitions = [{ to: name, conditions: [minAge(phase.string('min_age') ?? '0ms')] }];
    phase.finish();
  }
  phases.finish();
  return { defaultState: FIRST_PHASE, states, templates: [], hasObstacle };
}

/** A stored policy may not have been checked. One that cannot be read holds its indices where they are. */
export function readPhases(json: Json): Policy {
  try {
    return parsePhases(json);
  } catch (error) {
    const state = { actions: [obstacle('policy', error)], transitions: [] };
    const states = new Map([FIRST_PHASE, ...PHASES].map((name) => [name, state]));
    return { defaultState: FIRST_PHASE, states, templates: [] };
  }
}

/** The moment from which `min_age` counts, unless the settings that give it cannot be read. */
export function lifecycleDateOf({ index, record }: Pick<Step, 'index' | 'record'>): number | undefined {
  const origination = index.settings['index.lifecycle.origination_date'] ?? '-1';
  if (origination !== '-1') return /^\d+$/.test(origination) ? Number(origination) : undefined;
  if (index.settings['index.lifecycle.parse_origination_date'] !== 'true')
    return record.rolledOverAt ?? record.createdAt;
  const date = DATE_IN_NAME.exec(index.name);
  return date ? Date.UTC(Number(date[1]), Number(date[2]) - 1, Number(date[3])) : undefined;
}

function minAge(text: string): Condition {
  const least = parseDuration(text, 'min_age');
  return {
    label: `min_age ${text}`,
    isMet(step) {
      const since = lifecycleDateOf(step);
      if (since === undefined)
        throw new Error(
          '[origination_date] needs milliseconds, and [parse_origination_date] a name that ends in -yyyy.MM.dd',
        );
      return Promise.resolve(Date.now() - since >= least);
    },
  };
}

function parseAction(name: string, json: Json): RunAction {
  const type = ELASTIC_ACTIONS.get(name);
  if (!type) throw new Error('it is not supported');
  const options = new Members(json, name, 'illegal_argument_exception').skipNulls();
  const run = type(options);
  options.finish();
  return run;
}

/** To pass over it could delete what it was meant to save. */
function obstacle(name: string, error: unknown): PolicyAction {
  const outcome = Promise.resolve(waiting(`Waiting for a policy without this [${name}]: ${messageOf(error)}`));
  return asAction(
    name,
    checked(
      () => outcome,
      () => outcome,
    ),
  );
}

/** One that fails is tried again at every run. */
function asAction(name: string, run: RunAction): PolicyAction {
  return { name, run, timeoutMillis: Infinity, mostRetries: Infinity, pauseAfter: () => 0 };
}
