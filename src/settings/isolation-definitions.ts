import type { SettingDefinition } from './definition.ts';
import { boolean, duration, integer, oneOf, percentage, size } from './value-types.ts';

export const ISOLATION_SETTINGS = {
  'search.isolator.enabled': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Whether large searches enter the [isolation pool](protection.md#isolation).',
  },
  'search.isolator.memory.task.limit': {
    type: size(0),
    default: '50mb',
    dynamic: true,
    description: 'A search that holds this much memory enters the pool.',
  },
  'search.isolator.time.management': {
    type: duration(0),
    default: '10s',
    dynamic: true,
    description: 'So does one that has run this long.',
  },
  'search.isolator.memory.pool.limit': {
    type: percentage(),
    default: '50%',
    dynamic: true,
    description: 'The share of the heap that the pool may hold. Past it, searches in the pool are cancelled.',
  },
  'search.isolator.memory.heap.limit': {
    type: percentage(),
    default: '90%',
    dynamic: true,
    description: 'They are also cancelled while more than this share of the heap is in use.',
  },
  'search.isolator.count.limit': {
    type: integer(10, 50_000),
    default: '1000',
    dynamic: true,
    description: 'The most searches in the pool. A further one is cancelled.',
  },
  'search.isolator.strategy': {
    type: oneOf('fair', 'mem-first', 'time-first'),
    default: 'fair',
    dynamic: true,
    description: 'Which search is cancelled for memory.',
  },
  'search.isolator.strategy.ratio': {
    type: percentage(),
    default: '1%',
    dynamic: true,
    description: 'Under `fair`, the oldest goes among those within this share of the heap of the largest.',
  },
  'search.isolator.log.count': {
    type: integer(0, 5000),
    default: '100',
    dynamic: true,
    description: 'How many cancellations `_isolator_metrics?detailed` remembers.',
  },
  'search.isolator.time.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether all searches have a time limit.',
  },
  'search.isolator.time.limit': {
    type: duration(0),
    default: '120s',
    dynamic: true,
    description: 'That limit.',
  },
  'search.isolator.thread.timeout': {
    type: duration(0),
    default: '1s',
    dynamic: true,
    description: 'A search thread that a cancelled search keeps from yielding for this long is replaced.',
  },
  'search.isolator.heavy.limit': {
    type: integer(1),
    dynamic: true,
    description: 'On a cluster, how many heavy searches a gateway sends at once. Unless set, half its processors.',
  },
  'search.isolator.heavy.time': {
    type: duration(0),
    default: '1s',
    dynamic: true,
    description: 'On a cluster, the processor time that makes a search heavy.',
  },
  'search.slowlog.threshold': {
    type: duration(-1),
    default: '5s',
    dynamic: true,
    description: 'A search that takes this long is logged; `-1` for none.',
  },
} satisfies Record<string, SettingDefinition>;
