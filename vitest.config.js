import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/setup.js'],
    testTimeout: 100_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
