// The part of a formula that a mistake is in.

/** So many characters are shown on either side of a mistake. */
const CONTEXT = 30;

/** What stands before the place that a formula's problem names, the word at it, and what follows. */
export function aroundMistake(typed: unknown, message = ''): string[] | undefined {
  const at = Number(/^at character (\d+):/.exec(message)?.[1]) - 1;
  if (typeof typed !== 'string' || Number.isNaN(at)) return undefined;
  const text = typed.normalize();
  const [word] = /^[\p{L}\p{N}_.]+|^./u.exec(text.slice(at)) ?? [' '];
  const end = at + word.length;
  return [text.slice(Math.max(0, at - CONTEXT), at), word, text.slice(end, end + CONTEXT)];
}
