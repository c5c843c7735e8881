// Ends a run once its estimated error has reached its targets.
import { setTimeout as sleep } from 'node:timers/promises';
import { hasTargets, type Estimate } from '../../shared/figures/advice.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { BenchProcess } from '../campaign/process/bench-process.ts';
import type { Analyst } from './analysis/client.ts';

const ASK_EVERY_MS = 300;

export function requireTargets(campaign: Campaign): void {
  if (!hasTargets(campaign))
    throw new InputError('No output has a "targetRmse", so there is no target to stop at.');
}

/** The estimate is worked out beside the run, which never waits for it. Resolves when it has acted or `signal` aborts. */
export async function stopAtTarget(
  id: string,
  run: BenchProcess,
  analyst: Analyst,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    // A failure to estimate leaves the run to its sections.
    const text = await analyst.call('estimate', { id }).catch(() => 'null');
    const estimate = JSON.parse(text) as Estimate | null;
    if (estimate?.advice.verdict === 'done' && !signal.aborted) return run.order({ name: 'stopAtTarget' });
    await sleep(ASK_EVERY_MS, undefined, { signal }).catch(() => {});
  }
}
