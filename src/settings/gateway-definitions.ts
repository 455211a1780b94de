import type { SettingDefinition } from './definition.ts';
import { boolean, duration, httpUrls, oneOf, text } from './value-types.ts';

export const GATEWAY_SETTINGS = {
  'cluster.url': {
    type: httpUrls,
    description: 'Nodes of an OpenSearch cluster to use in place of the built-in engine. Credentials go as basic auth.',
  },
  'cluster.ca': {
    type: text,
    description: "A PEM file of the authorities that the cluster's certificates are checked against.",
  },
  'cluster.discovery': {
    type: boolean,
    default: 'false',
    description: "Whether the cluster's other nodes are looked up and used too.",
  },
  'cluster.health_interval': {
    type: duration(0),
    default: '1s',
    description: 'How often each node is checked. One that does not answer within five times this is skipped.',
  },
  'cluster.lease_timeout': {
    type: duration(0),
    default: '10s',
    description: 'How long after a gateway has gone silent another takes over its background jobs.',
  },
  'cluster.knn_engine': {
    type: oneOf('lucene', 'faiss'),
    default: 'lucene',
    description: "The engine of the cluster's k-NN plug-in that new vector fields use.",
  },
} satisfies Record<string, SettingDefinition>;
