// Turns a schema's complaints into sentences that name the field.
import type { z } from 'zod';
import { InputError } from '../basics/errors.ts';

export type Path = (string | number)[];

export interface Problem {
  path: Path;
  /** It follows the name of its place, and holds no key of the file, since a screen shows it too. */
  message: string;
}

export interface Remarks {
  /** For the little room under a field, whose value is in view. */
  brief?: string;
  /** A `doubt` stops nothing. A `tolerated` mistake is to be put right in Set-up, but a file that has it still runs. */
  weight?: 'doubt' | 'tolerated';
}

export type Complain = (path: Path, message: string, remarks?: Remarks) => void;

export const under =
  (complain: Complain, ...prefix: Path): Complain =>
  (path, ...rest) =>
    complain([...prefix, ...path], ...rest);

export const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((node, key) => (node as Record<string | number, unknown> | undefined)?.[key], root);

export const fieldName = (path: Path): string =>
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

export type Issue = z.core.$ZodIssue & Problem;

/** One for each place. Of a setting with several forms, those within the form that it has. */
function placed(issue: z.core.$ZodIssue, base: Path): Issue[] {
  const path = [...base, ...(issue.path as Path)];
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => ({
      ...issue,
      path: [...path, key],
      message: 'is not a known setting; check its spelling',
    }));
  const forms = issue.code === 'invalid_union' ? issue.errors : [];
  const within = forms.find((form) => form.every((one) => one.path.length > 0));
  return within ? within.flatMap((one) => placed(one, path)) : [{ ...issue, path }];
}

export const issuesOf = (schema: z.ZodType, value: unknown): Issue[] =>
  schema.safeParse(value, { error: sentence }).error?.issues.flatMap((issue) => placed(issue, [])) ?? [];

export function check<T>(schema: z.ZodType<T>, value: unknown): { value?: T; problems: Problem[] } {
  // Parsing is much slower with messages of our own, and a journal has very many lines.
  const plain = schema.safeParse(value);
  if (plain.success) return { value: plain.data, problems: [] };
  return { problems: issuesOf(schema, value).map(({ path, message }) => ({ path, message })) };
}

/** The value, or an `InputError` that lists what is wrong with it. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = check(schema, value);
  if (result.problems.length === 0) return result.value as T;
  throw new InputError(
    result.problems.map(({ path, message }) => `${fieldName(path)} ${message}`).join('\n'),
  );
}
