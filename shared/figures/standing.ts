// Which verdicts hold after several verifications. One that went against the model stands until it is repeated.
import type { Check } from '../formats/validation.ts';
import { isAdverse, isConclusive, verdictOf, type Verdict } from './verdict.ts';

/** Without `coverage` there is only the count of scored rows, which varies with the way home. */
const ABOUT_AS_LONG = 0.9;

const isProfile = ({ skipped }: Verdict) => skipped !== undefined;

/** Whether `later` put the model to the same test as `earlier`, or to a harder one. */
function drivesAsMuch(later: Verdict, earlier: Verdict): boolean {
  // A profile that could never pass, or that was never begun, is made up for by Tiptoe's own cycle.
  const anyCycle = !isProfile(later) && (earlier.shortfalls.length > 0 || earlier.rigChanged === true);
  const [now, then] = [later.coverage, earlier.coverage];
  if (!now || !then)
    return (
      (anyCycle || later.source === earlier.source) && later.scoredRows >= ABOUT_AS_LONG * earlier.scoredRows
    );
  const long = now.wanted >= then.wanted && now.ran >= then.ran;
  return (anyCycle || now.profile === then.profile) && now.limits === then.limits && long;
}

const asksAsMuch = (later: Verdict, earlier: Verdict): boolean =>
  earlier.outputs.every(
    ({ targetRmse = Infinity }, j) => (later.outputs[j].targetRmse ?? Infinity) <= targetRmse,
  );

const repeats = (later: Verdict, earlier: Verdict): boolean =>
  isConclusive(later) && drivesAsMuch(later, earlier) && asksAsMuch(later, earlier);

/** The adverse verdicts that no later one has taken the place of, oldest first. If there is none, the latest. None is of another unit's model. */
export function standingVerdicts(checks: Check[] = []): Verdict[] {
  const verdicts = checks.filter(({ on, foreign }) => on === 'bench' && !foreign).map(verdictOf);
  const adverse = verdicts.filter(
    (verdict, k) =>
      isAdverse(verdict) &&
      !verdict.outdated &&
      !verdicts.slice(k + 1).some((later) => repeats(later, verdict)),
  );
  return adverse.length > 0 ? adverse : verdicts.slice(-1);
}
