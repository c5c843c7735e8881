import { figure } from '../../shared/wording/format.ts';
import type { SectionView } from '../../shared/api/views.ts';

/** Why a section was run, in a sentence. */
export function reasonFor({ kind, plan, late }: SectionView): string {
  if (kind === 'initial') return 'A move within the start region, before there was a model.';
  if (kind === 'hold')
    return 'The next move was not planned in time, so the inputs stayed at a point that had been checked as safe.';
  if (kind === 'way-out')
    return `${late ? 'The next plan was not ready' : 'No section was to follow'}, and the rig could not stay where it was, so it went on to a point where it could, by a way that had been checked.`;
  if (kind === 'manual') return 'The operator moved the inputs by hand.';
  if (kind === 'pause') return 'The operator had paused the run.';
  if (kind === 'reference')
    return 'A known move was repeated, to see whether the rig and its sensors answer as they did.';
  if (plan?.choice === 'search')
    return 'No way back to the safe point was known to be safe, so this move looked for one.';
  if (kind === 'verify') return 'A part of a verification. The model has not learned from it.';
  if (kind === 'home') return 'The quickest safe way that was found to the safe point.';
  if (kind === 'retreat' || !plan) return 'A limit had been crossed: this was the least risky way back.';
  const bar = `a risk below ${figure(100 * plan.alpha, 2)}%`;
  return {
    best: `The most informative of ${plan.candidates} candidates for the move, among those with ${bar}.`,
    'new-level':
      'A level was tried for the first time, briefly, far from the limits. No model could tell its risk.',
    random: `The first random candidate with ${bar}.`,
    'least-risk': `None of ${plan.candidates} candidates had ${bar}, so the run took the least risky way back to where it had been safe.`,
    'start-region': `None of ${plan.candidates} candidates had ${bar}, so the run went back towards the start region, unchecked.`,
  }[plan.choice];
}
