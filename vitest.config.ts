import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{src,console}/**/*.test.ts', 'test/**/*.test.ts'],
    exclude: ['test/cluster/**', 'test/opensearch/**', 'test/outside/**', '**/node_modules/**'],
    setupFiles: ['test/support/setup.ts'],
    // These only catch hangs. Speed is measured in the benchmark.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 10_000, interval: 10 } },
  },
});
