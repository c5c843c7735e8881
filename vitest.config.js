import { defineConfig } from 'vitest/config';

const PACKAGING = 'test/packaging/**';
const WINDOWS = 'test/windows/**';
/** Of the tests in a browser, only the walk from set-up to export is part of `npm test`. */
const SCREENS = 'test/e2e/!(sign-off).test.js';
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

const modes = {
  windows: [project('windows', 0, { include: [WINDOWS], maxWorkers: 1 })],
  packaging: [project('packaging', 0, { include: [PACKAGING] })],
  screens: [project('screens', 0, { include: [SCREENS] })],
  test: [
    project('waiting', 0, { include: WAITING, maxWorkers: 4 }),
    project('working', 1, {
      include: ['test/**/*.test.js'],
      exclude: [PACKAGING, WINDOWS, SCREENS, ...WAITING],
    }),
  ],
};

export default defineConfig(({ mode }) => ({ test: { projects: modes[mode] ?? modes.test } }));
