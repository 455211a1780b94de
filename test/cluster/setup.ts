import { beforeAll } from 'vitest';
import { CLUSTER_URL, emptyCluster } from '../support/backends.ts';

beforeAll(() => emptyCluster(CLUSTER_URL));
