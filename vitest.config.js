import { defineConfig } from 'vitest/config';

const PACKAGING = 'test/packaging/**';

export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === 'packaging'
      ? { include: [PACKAGING] }
      : { include: ['test/**/*.test.js'], exclude: [PACKAGING] }),
    setupFiles: ['test/support/setup.js'],
    testTimeout: 150_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
}));
