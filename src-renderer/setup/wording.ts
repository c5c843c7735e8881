// The schema's complaints are written for a file, and name its keys. These are the same for a form.
import type { Problem } from '../../shared/settings/problems.ts';
import { isAmbiguous } from '../ui/entries.ts';

/** What is said of a field that is empty and must not be. */
export const REQUIRED = 'Required';

const REWORDINGS: [RegExp, string][] = [
  [/^(is missing|must not be empty|must be a number, not "")$/, REQUIRED],
  [/^must be a number, not .*/, 'not a number'],
  [/^must be a whole number, not .*/, 'must be a whole number'],
  [/^must be a list, not .*/, 'write as 0, 1, 2 or 0-2'],
  [/^\S+ lies outside the (?:input's )?/, 'outside the '],
  [/^must not be below start\.min/, 'must not be below “Start from”'],
  [/^".*" already names another channel$/, 'another channel has this name'],
  [/^is missing: watchdogTime needs it$/, 'the watchdog time needs it'],
  [/^overlaps \w+\.((In|Out)put \d)/, 'overlaps $1'],
  [/^overlaps (input|output)s\./, 'overlaps $1 '],
  [/^must be one of 10000, .*/, REQUIRED],
  [/^must be a value from 0 to 65535, or.*/, 'write a value, or steps such as 6, wait 200, 15'],
  [/^must be an object, not .*/, 'write as Mode = 2; Alive = count'],
  [/^overlaps watchdogTime/, 'overlaps the watchdog time'],
  [/^needs a command that undoes arm$/, 'needs a command that undoes the arming commands'],
];

/** `typed` is what the field holds. */
export function wordedForForm({ path, message }: Problem, typed: unknown): string {
  if (typeof typed === 'string' && isAmbiguous(typed) && message.startsWith('must be a number'))
    return `Write ${typed.replace(',', '')} or ${typed.replace(',', '.')}`;
  const text = REWORDINGS.reduce(
    (text, [pattern, words]) => text.replace(pattern, words),
    message.replace(
      /^must be above min /,
      `must be above the ${path[0] === 'inputs' ? 'minimum' : 'lower limit'} `,
    ),
  );
  return text[0].toUpperCase() + text.slice(1);
}
