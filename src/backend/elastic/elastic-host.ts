import type { Call, Reply } from '../backend.ts';
import type { FeatureHost } from '../feature-host.ts';

export type ElasticHost = Pick<FeatureHost, 'nodeId' | 'settings'>;
export type ElasticAction = (call: Call, host: ElasticHost) => Reply | Promise<Reply>;
