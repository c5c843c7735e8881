// Turns a schema's complaints into sentences that name the field.
import type { z } from 'zod';
import { InputError } from '../basics/errors.ts';

export interface Problem {
  path: (string | number)[];
  message: string;
}

export const fieldName = (path: Problem['path']): string =>
  path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');

const KINDS: Record<string, string> = {
  int: 'a whole number',
  string: 'text',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
};

const oneOf = (values: readonly unknown[]) =>
  `must be one of ${values.map((v) => JSON.stringify(v)).join(', ')}`;

function sentence(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type': {
      if (issue.input === undefined) return 'is missing';
      const given = JSON.stringify(issue.input).slice(0, 40);
      return `must be ${KINDS[issue.expected] ?? `a ${issue.expected}`}, not ${given}`;
    }
    case 'too_small':
      if (issue.origin === 'array')
        return `needs at least ${issue.minimum} ${issue.minimum === 1 ? 'entry' : 'entries'}`;
      if (issue.origin === 'string') return 'must not be empty';
      return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`;
    case 'too_big':
      if (issue.origin === 'array') return `may have at most ${issue.maximum} entries`;
      return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}`;
    case 'invalid_value':
      return oneOf(issue.values);
    case 'invalid_union':
      return Array.isArray(issue.options) ? oneOf(issue.options) : undefined;
    default:
      return undefined;
  }
}

export function check<T>(schema: z.ZodType<T>, value: unknown): { value?: T; problems: Problem[] } {
  // Parsing is much slower with messages of our own, and a journal has very many lines.
  const plain = schema.safeParse(value);
  const result = plain.success ? plain : schema.safeParse(value, { error: sentence });
  if (result.success) return { value: result.data, problems: [] };
  return {
    problems: result.error.issues.flatMap((issue) => {
      const path = issue.path as Problem['path'];
      if (issue.code !== 'unrecognized_keys') return [{ path, message: issue.message }];
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: 'is not a known setting; check its spelling',
      }));
    }),
  };
}

/** The value, or an `InputError` that lists what is wrong with it. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = check(schema, value);
  if (result.problems.length === 0) return result.value as T;
  throw new InputError(
    result.problems.map(({ path, message }) => `${fieldName(path)} ${message}`).join('\n'),
  );
}
