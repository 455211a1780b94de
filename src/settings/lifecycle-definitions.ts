import type { SettingDefinition } from './definition.ts';
import { boolean, duration, list, text, type ValueType } from './value-types.ts';

const oneSecondOrMore = duration(1000);
/** OpenSearch counts it in minutes, without a unit. */
const interval: ValueType<number> = {
  ...oneSecondOrMore,
  summary: 'a duration of 1s or more, or minutes',
  parse: (value, name) => oneSecondOrMore.parse(/^\d+$/.test(value) ? `${value}m` : value, name),
};

const POLICY_ID = { type: text, dynamic: true, description: 'The policy that manages the index, unless it has one.' };
const ROLLOVER_ALIAS = { type: text, dynamic: true, description: 'The alias that its policy rolls over.' };
const older = <Definition>(definition: Definition): Definition => ({
  ...definition,
  description: 'The older name of the same under `plugins`.',
});
const JOB_INTERVAL = {
  type: interval,
  dynamic: true,
  description: 'How often policies are run. `5m` unless either name gives it.',
};

export const LIFECYCLE_NODE_SETTINGS = {
  'path.repo': { type: list, description: 'The folders in which snapshot repositories of the type `fs` may lie.' },
  'plugins.index_state_management.enabled': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Whether policies are run.',
  },
  'plugins.index_state_management.job_interval': JOB_INTERVAL,
  'opendistro.index_state_management.job_interval': older(JOB_INTERVAL),
} satisfies Record<string, SettingDefinition>;

export const LIFECYCLE_INDEX_SETTINGS = {
  'index.plugins.index_state_management.policy_id': POLICY_ID,
  'index.plugins.index_state_management.rollover_alias': ROLLOVER_ALIAS,
  'index.opendistro.index_state_management.policy_id': older(POLICY_ID),
  'index.opendistro.index_state_management.rollover_alias': older(ROLLOVER_ALIAS),
} satisfies Record<string, SettingDefinition>;
