import { defineConfig } from 'vitest/config';

const ALL = 'test/**/*.test.js';
const PACKAGING = 'test/packaging/**';
const WINDOWS = 'test/windows/**';
/** Of the tests in a browser, only a short one is part of `npm test`. */
const SCREENS = 'test/e2e/!(using).test.js';

/** Those that wait for timeouts and real clocks run more at a time than there are cores. Those that work do not. */
const WAITING = ['test/{bench,campaign,hosts}/*.test.js', 'test/cli/{rescue,terminal}.test.js'];
const SLOW = {
  waiting: [
    'test/bench/{conformance,opcua}.test.js',
    'test/campaign/{changed-rig,envelope,fallbacks,sensors,simulated}.test.js',
  ],
  working: [
    'test/cli/{another-unit,crashes,verify}.test.js',
    'test/learning/{coupling,fit,next-unit,sensors,unknown-rigs,verdicts}.test.js',
    'test/model/describe.test.js',
    'test/planner/{advanced,cells,integrating,methods,passing,routes}.test.js',
    'test/recordings/mutations.test.js',
    'test/study/study.test.js',
  ],
};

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
  test: [
    project('waiting', 0, { include: WAITING, exclude: SLOW.waiting, maxWorkers: 4 }),
    project('working', 1, {
      include: [ALL],
      exclude: [PACKAGING, WINDOWS, SCREENS, ...WAITING, ...SLOW.working],
    }),
  ],
  slow: [
    project('waiting', 0, { include: SLOW.waiting, maxWorkers: 3 }),
    project('working', 1, { include: SLOW.working }),
  ],
  screens: [project('screens', 0, { include: [SCREENS] })],
  packaging: [project('packaging', 0, { include: [PACKAGING] })],
  // They share one Wine prefix.
  windows: [project('windows', 0, { include: [WINDOWS], maxWorkers: 1 })],
  // The files of all modes, for `.ci/without-tools`.
  loading: [project('loading', 0, { include: [ALL], runner: 'test/support/hooks-only.js' })],
};

export default defineConfig(({ mode }) => ({ test: { projects: modes[mode] ?? modes.test } }));
