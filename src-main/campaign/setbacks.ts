// Sections that α does not cover, or that have no route home. The operator is told of them, and a run that has only those ends.
import { isFallback } from '../../shared/figures/tally.ts';
import type { Plan, Section, SectionKind } from '../../shared/formats/journal.ts';
import { samePoint } from '../../shared/rig/space.ts';
import { safePoint, type Campaign } from '../../shared/settings/campaign.ts';
import { duration } from '../../shared/wording/format.ts';
import { percent } from '../../shared/wording/words.ts';
import { Fault } from './fault.ts';
import type { Sampling } from './sampler.ts';

/** From the safe point there is no way back. A slow rig gets this many sections there to recover. */
const HOME_FALLBACKS = 8;

function newLevelInWords({ inputs }: Campaign, from: number[], to: number[]): string {
  const i = to.findIndex((value, n) => value !== from[n]);
  return (
    `Trying ${inputs[i].name} = ${to[i]} for the first time, briefly, from the point that is furthest from the limits. ` +
    'The model cannot tell the risk of that, so watch the rig.'
  );
}

export class Setbacks {
  /** How many fallbacks have run in a row, and how many of those at the safe point. */
  private fallbacks = { inARow: 0, atHome: 0 };

  constructor(private readonly kit: Pick<Sampling, 'campaign' | 'gate' | 'logbook' | 'policy'>) {}

  /** Writes the record of a section that is about to run, with what is to be said of it. Throws if it must not run. */
  record(section: Section): void {
    const [{ campaign, gate, logbook }, { kind, inputs, plan }] = [this.kit, section];
    this.followFallbacks(isFallback(section), plan);
    logbook.write(section);
    this.followSearch(kind, plan);
    if (plan?.choice === 'new-level')
      logbook.event('warning', 'new-level', newLevelInWords(campaign, gate.at, inputs[0]));
  }

  private followFallbacks(fallback: boolean, plan?: Plan): void {
    const { campaign, logbook } = this.kit;
    if (!plan || !fallback)
      return void (plan?.choice === 'least-risk' || (this.fallbacks = { inARow: 0, atHome: 0 }));
    const bar = `a risk below ${percent(plan.alpha, 2)}`;
    if (samePoint(this.kit.gate.at, safePoint(campaign)) && ++this.fallbacks.atHome > HOME_FALLBACKS)
      throw new Fault(
        'no-safe-section',
        `No move has ${bar} of crossing a limit, not even from the safe point.`,
      );
    if (this.fallbacks.inARow++ === 0)
      logbook.event(
        'warning',
        'no-safe-section',
        `No move has ${bar} of crossing a limit, so the run goes back to where it has been safe. That has a risk of ${percent(plan.risk, 2)}: the allowed risk α is not kept. Watch the rig.`,
      );
  }

  private followSearch(kind: SectionKind, plan?: Plan): void {
    const { logbook, policy } = this.kit;
    const wasLost = policy.searchEnds !== undefined;
    if (plan?.choice === 'best') policy.endSearch();
    else if (
      plan?.choice === 'search' ||
      (plan?.choice === 'least-risk' && kind === 'home' && !logbook.tally.figures.question)
    )
      policy.beginSearch();
    const lost = policy.searchEnds !== undefined;
    if (wasLost && !lost)
      logbook.event('info', 'route-found', 'A safe way back to the safe point is known again.');
    if (lost && !wasLost)
      logbook.event(
        'warning',
        'no-route',
        'No way back to the safe point is known to be safe. The run looks for one, by safe moves only. ' +
          `An emergency stop sends the bench to its own safe state, as the run does by itself after ${duration(policy.searchMs / 1000)}.`,
      );
  }
}
