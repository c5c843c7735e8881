// A mistake in the settings, as it is put under its field.
import type { Mistake } from '../../shared/settings/unfinished.ts';
import { isAmbiguous } from './entries.ts';

/** `typed` is what the field holds. `rule` says how to write it, if it is not one number. */
export function mistakeText(
  { gap, message, brief = message }: Mistake,
  typed?: unknown,
  rule?: string,
): string {
  if (gap === 'empty') return 'Required';
  if (gap !== 'unreadable') return brief[0].toUpperCase() + brief.slice(1);
  if (typeof typed === 'string' && isAmbiguous(typed))
    return `Write ${typed.replace(',', '')} or ${typed.replace(',', '.')}`;
  return rule ?? 'Not a number';
}
