// Set-up's draft, without a browser.
import { valueAt } from '../../shared/settings/problems.ts';
import { mistakesIn } from '../../shared/settings/unfinished.ts';
import { placeInDraft, stationsOf } from '../../src-renderer/setup/draft/devices.ts';
import { settingsOf } from '../../src-renderer/setup/draft/draft.ts';
import { mistakeText } from '../../src-renderer/ui/mistakes.ts';

const marksOf = (draft, doubts) =>
  Object.fromEntries(
    mistakesIn(settingsOf(draft))
      .filter(({ weight }) => (weight === 'doubt') === doubts)
      .reverse()
      .map((mistake) => {
        const path = placeInDraft(stationsOf(draft), mistake.path);
        return [path.join('.'), mistakeText(mistake, valueAt(draft, path))];
      }),
  );

/** The first at each place in the draft. */
export const errorsOf = (draft) => marksOf(draft, false);
export const doubtsOf = (draft) => marksOf(draft, true);
