import { availableParallelism } from 'node:os';
import { addresses } from './address-list.ts';
import type { SettingDefinition } from './definition.ts';
import { boolean, decimal, duration, integer, milliseconds, oneOf, percentage, size, text } from './value-types.ts';

export const FLOW_SETTINGS = {
  'flowcontrol.http.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether the [address lists and connection limits](protection.md#flow-control) apply.',
  },
  'flowcontrol.http.allow': {
    type: addresses,
    default: '',
    defaultSummary: 'none',
    dynamic: true,
    description: 'Clients that no list, limit or block applies to. It does not keep others out.',
  },
  'flowcontrol.http.deny': {
    type: addresses,
    default: '',
    defaultSummary: 'none',
    dynamic: true,
    description: 'Clients that are disconnected.',
  },
  'flowcontrol.http.concurrent': {
    type: integer(1),
    default: String(600 * availableParallelism()),
    defaultSummary: '600 for each core',
    dynamic: true,
    description: 'The most open connections.',
  },
  'flowcontrol.http.newconnect': {
    type: integer(1),
    default: String(200 * availableParallelism()),
    defaultSummary: '200 for each core',
    dynamic: true,
    description: 'The most new connections a second.',
  },
  'flowcontrol.http.warmup_period': {
    type: milliseconds(10_000),
    default: '0',
    dynamic: true,
    description: 'How long that rate takes to rise from nothing, once it is set.',
  },
  'flowcontrol.trusted_proxies': {
    type: addresses,
    default: '',
    defaultSummary: 'none',
    dynamic: true,
    description: 'Proxies whose `X-Forwarded-For` is believed.',
  },
  'flowcontrol.rate.address': {
    type: decimal(0),
    default: '0',
    dynamic: true,
    description: 'The most requests a second from one address; 0 for no limit.',
  },
  'flowcontrol.rate.user': {
    type: decimal(0),
    default: '0',
    dynamic: true,
    description: 'The same for one user, with all their API keys.',
  },
  'flowcontrol.memory.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether requests of over 64 KB are held while memory is short.',
  },
  'flowcontrol.memory.heap_limit': {
    type: percentage(10),
    default: '90%',
    dynamic: true,
    description: 'The share of the heap past which they are held.',
  },
  'flowcontrol.memory.once_free_max': {
    type: percentage(1, 50),
    default: '5%',
    dynamic: true,
    description: 'The share of the heap that is released in one step.',
  },
  'flowcontrol.memory.nudges_gc': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Whether garbage is collected, once a second, while nothing can be released.',
  },
  'flowcontrol.holding.in_flight_factor': {
    type: decimal(0.5),
    default: '1.0',
    dynamic: true,
    description: 'The bytes of heap that each byte of a body is taken to need.',
  },
  'flowcontrol.holding.max': {
    type: duration(15_000),
    default: '60s',
    dynamic: true,
    description: 'How long a request is held before the strategy applies.',
  },
  'flowcontrol.holding.max_strategy': {
    type: oneOf('keep', 'soft', 'hard'),
    default: 'keep',
    dynamic: true,
    description: 'Then it is held on, let through to the other limits, or disconnected.',
  },
  'flowcontrol.break.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Drops and refuses all clients, but for monitoring and `_cluster/settings`.',
  },
  'flowcontrol.log.access.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether requests are counted by client.',
  },
  'flowcontrol.log.access.count': {
    type: integer(0, 100),
    default: '10',
    dynamic: true,
    description: 'For how many of the latest clients.',
  },
  'flowcontrol.log.file.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether every request is written to `<cluster.name>_access_log.log`.',
  },
  'flowcontrol.log.file.size': {
    type: size(1024),
    default: '64mb',
    dynamic: true,
    description: 'The size at which that file is rotated.',
  },
  'flowcontrol.log.file.count': {
    type: integer(1, 1000),
    default: '5',
    dynamic: true,
    description: 'How many rotated files are kept.',
  },
  'path.logs': {
    type: text,
    description: 'The folder of that file. Unless set, `logs` in the data folder.',
  },
  'flowcontrol.suspended': {
    type: boolean,
    default: 'false',
    description: 'Ignores the lists, limits, holding and block, for an operator who is locked out.',
  },
} satisfies Record<string, SettingDefinition>;
