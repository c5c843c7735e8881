import type { CoveragePoint } from '../../../shared/api/views.ts';
import { truthOf } from '../../bench/simulators/truth.ts';
import { TestSet } from '../../planner/scoring.ts';
import { replayIndexOf, type ReplayIndex } from './replay-index.ts';
import { predictorAt } from './replay.ts';

const TEST_RAMPS = 400;
const HELD_RAMPS = 150;
/** A call returns after about this long, so that maps get their turn. */
const SLICE_MS = 300;

interface Progress {
  tests: TestSet;
  /** By the number of records that the model had seen. */
  points: Map<number, CoveragePoint>;
}

const progress = new WeakMap<ReplayIndex, Progress>();

/** Every fifth section at first and ever more sparsely later, and the end of a run. */
function checkpoints({ places, records, tally }: ReplayIndex): { records: number; explored: number }[] {
  const found = [];
  let next = 1;
  for (const { kind, explored, record } of places) {
    if (kind !== 'explore' || explored < next) continue;
    found.push({ records: record, explored: explored - 1 });
    next = explored + Math.max(5, Math.round(explored / 6));
  }
  const { ending, explored } = tally.figures;
  return ending ? [...found, { records, explored }] : found;
}

export function coverageOf({ id }: { id: string }): { points: CoveragePoint[]; pending: boolean } {
  const replayIndex = replayIndexOf(id);
  const { campaign } = replayIndex;
  if (!progress.has(replayIndex))
    progress.set(replayIndex, {
      tests: new TestSet(campaign, TEST_RAMPS, truthOf(campaign)),
      points: new Map(),
    });
  const { tests, points } = progress.get(replayIndex)!;
  const wanted = checkpoints(replayIndex);
  const known = () => wanted.flatMap(({ records }) => points.get(records) ?? []);
  const deadline = performance.now() + SLICE_MS;
  for (const { records, explored } of wanted.filter((checkpoint) => !points.has(checkpoint.records))) {
    if (performance.now() > deadline) return { points: known(), pending: true };
    const predictor = predictorAt(replayIndex, records);
    if (predictor)
      points.set(records, {
        explored,
        heldSafe: tests.heldSafe(predictor, HELD_RAMPS),
        ...tests.score(predictor),
      });
  }
  return { points: known(), pending: false };
}
