// What the operator is told of the model that a campaign started from, once it has ended.
import type { JournalRecord } from '../../../shared/formats/journal.ts';
import type { Model } from '../../../shared/formats/model.ts';
import type { History } from '../online/history.ts';

const NO_FINAL =
  'The other unit’s shape was not used: it goes into the final model, and this campaign keeps its working model.';

export function hintEvents({ hint, last }: History, final?: Model): JournalRecord[] {
  if (!hint) return [];
  const event = { type: 'event', t: last?.t ?? 0 } as const;
  if (!final?.fit) return [{ ...event, level: 'warning', code: 'hint-unused', message: NO_FINAL }];
  return final.fit.outputs.flatMap(({ hint: own }): JournalRecord[] =>
    own
      ? [
          {
            ...event,
            level: own.fate === 'misleads' ? 'warning' : 'info',
            code: `hint-${own.fate}`,
            message: own.remark,
          },
        ]
      : [],
  );
}
