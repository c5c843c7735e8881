import { Predictor } from '../../model/predictor.ts';
import { modelOf } from '../../planner/campaign-model.ts';
import { historyOf } from '../../planner/history.ts';
import type { Followed } from './followed.ts';

/** The model after the first `records` records; none before the first training. The caller frees it. */
export function predictorAt(followed: Followed, records: number): Predictor | undefined {
  const history = historyOf(followed.campaign, followed.records.slice(0, records));
  return history.processes && history.examples.length > 0
    ? new Predictor(modelOf(history, false))
    : undefined;
}
