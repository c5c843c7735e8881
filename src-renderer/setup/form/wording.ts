// The schema's complaints are written for a file, and name its keys. These are the same for a form.
import type { Problem } from '../../../shared/settings/problems.ts';
import { isAmbiguous } from '../../ui/entries.ts';

/** What is said of a field that is empty and must not be. */
export const REQUIRED = 'Required';

const REWORDINGS: [RegExp, string][] = [
  [/^(is missing|is empty|must not be empty|must be a number, not "")$/, REQUIRED],
  [/^must be a number, not .*/, 'not a number'],
  [/^must be a whole number, not .*/, 'must be a whole number'],
  [/^must be a list, not .*/, 'write as 0, 1, 2 or 0-2'],
  [/^\S+ lies outside the (?:input's )?/, 'outside the '],
  [/^must not be below start\.min/, 'must not be below “Start from”'],
  [/^".*" already names another channel$/, 'another channel has this name'],
  [/^is missing: watchdogTime needs it$/, 'the watchdog time needs it'],
  [/^must be above trip\.min/, 'must be above “Trip below”'],
  [/^overlaps \w+\.((Input|Output|Disturbance|Monitor) \d)/, 'overlaps $1'],
  [/^overlaps (input|output)s\./, 'overlaps $1 '],
  [/^must be one of 10000, .*/, REQUIRED],
  [/^must be a value from 0 to 65535, or.*/, 'write a value, or steps such as 6, wait 200, 15'],
  [/^must be an object, not .*/, 'write as Mode = 2; Alive = count'],
  [/^overlaps watchdogTime/, 'overlaps the watchdog time'],
  [/^needs a command that undoes arm$/, 'needs a command that undoes the arming commands'],
];

const LOWER_ENDS: Record<string, string> = { inputs: 'the minimum', disturbances: '“Expected from”' };

/** So many characters are shown on either side of a mistake. */
const CONTEXT = 30;

/** What stands before the place that a formula's problem names, the word at it, and what follows. */
export function aroundMistake(typed: unknown, message = ''): string[] | undefined {
  const at = Number(/^At character (\d+):/.exec(message)?.[1]) - 1;
  if (typeof typed !== 'string' || Number.isNaN(at)) return undefined;
  const text = typed.normalize();
  const [word] = /^[\p{L}\p{N}_.]+|^./u.exec(text.slice(at)) ?? [' '];
  const end = at + word.length;
  return [text.slice(Math.max(0, at - CONTEXT), at), word, text.slice(end, end + CONTEXT)];
}

/** `typed` is what the field holds. */
export function wordedForForm({ path, message }: Problem, typed: unknown): string {
  if (typeof typed === 'string' && isAmbiguous(typed) && message.startsWith('must be a number'))
    return `Write ${typed.replace(',', '')} or ${typed.replace(',', '.')}`;
  if (path.at(-1) === 'levels' && /^(must be a list|needs at least)/.test(message))
    return 'Write two or more numbers, as in 1; 2; 3';
  const text = REWORDINGS.reduce(
    (text, [pattern, words]) => text.replace(pattern, words),
    message.replace(/^must be above min /, `must be above ${LOWER_ENDS[path[0]] ?? 'the lower limit'} `),
  );
  return text[0].toUpperCase() + text.slice(1);
}
