import { defineConfig } from 'vitest/config';

const PACKAGING = 'test/packaging/**';
/** These spend their time waiting for timeouts and real clocks, so more of them run than there are cores. */
const WAITING = ['test/{bench,campaign,hosts}/*.test.js', 'test/cli/{rescue,terminal}.test.js'];

const project = (name, groupOrder, test) => ({
  test: {
    name,
    setupFiles: ['test/support/setup.js'],
    testTimeout: 150_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    sequence: { groupOrder },
    ...test,
  },
});

export default defineConfig(({ mode }) => ({
  test: {
    projects:
      mode === 'packaging'
        ? [project('packaging', 0, { include: [PACKAGING] })]
        : [
            project('waiting', 0, { include: WAITING, maxWorkers: 4 }),
            project('working', 1, { include: ['test/**/*.test.js'], exclude: [PACKAGING, ...WAITING] }),
          ],
  },
}));
