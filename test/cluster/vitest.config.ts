import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** The other REST tests are about the engine's own files, statistics and limits. Some of those would end OpenSearch. */
const ON_BOTH_BACKENDS =
  `administration analysis applications documents highlight hybrid inference lifecycle lifecycle-phases paging semantic-text pipeline-aggregations scripts
  search-options search-templates suggest vector-dialects`.split(/\s+/);

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: [
      ...ON_BOTH_BACKENDS.map((name) => `test/api/${name}.test.ts`),
      'test/guard/{access,flow,isolation}.test.ts',
      'test/clients/*.test.ts',
      'test/commands/import.test.ts',
      'test/outside/tools/javascript-clients.test.ts',
      'test/cluster/*.test.ts',
    ],
    globalSetup: 'test/cluster/start-cluster.ts',
    setupFiles: ['test/support/setup.ts', 'test/cluster/setup.ts'],
    // The files share one cluster.
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000, interval: 20 } },
  },
});
