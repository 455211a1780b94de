import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/outside/**/*.test.ts'],
    exclude: ['**/node_modules/**'],
    setupFiles: ['test/support/setup.ts'],
    // These only catch hangs. Installing a tool is part of some tests.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 50 } },
  },
});
