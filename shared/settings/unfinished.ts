// Settings that are still being typed: their type, all that is wrong with them, and what a file of them may hold.
import * as z from 'zod';
import { campaignFields, campaignSchema, checkCampaign, type Campaign } from './campaign.ts';
import { issuesOf, valueAt, type Issue, type Problem, type Remarks } from './problems.ts';
import { soundPartsOf } from './sound.ts';

/** Any setting may be missing. A number, or a list of them, may be the text that could not be read as one. */
export type Unfinished<T> = T extends number | number[]
  ? T | string
  : T extends (infer Item)[]
    ? Unfinished<Item>[]
    : T extends object
      ? { [Key in keyof T]?: Unfinished<T[Key]> }
      : T;

export type UnfinishedCampaign = Unfinished<Campaign> &
  Required<Pick<Unfinished<Campaign>, 'bench' | 'inputs' | 'outputs'>>;

export interface Mistake extends Problem, Remarks {
  /** Nothing is there, or text that could not be read. */
  gap?: 'empty' | 'unreadable';
}

/** With the schema's defaults. Its public ways to parse give no value unless all is sound. */
const withDefaults = (given: unknown): unknown =>
  (campaignFields._zod.run({ value: given, issues: [] }, {}) as z.core.ParsePayload).value;

/** Every mistake and doubt, each at its own place: none hides another, unless that one's check needs the setting. */
export function mistakesIn(settings: UnfinishedCampaign): Mistake[] {
  const issues = issuesOf(campaignFields, settings);
  const mistakes = issues.map(({ path, message, code }): Mistake => {
    const given = valueAt(settings, path) ?? '';
    const unreadable = typeof given === 'string' && (code === 'invalid_type' || code === 'invalid_union');
    return { path, message, gap: given === '' ? 'empty' : unreadable ? 'unreadable' : undefined };
  });
  checkCampaign(soundPartsOf(withDefaults(settings) as Campaign, issues), (path, message, remarks) =>
    mistakes.push({ path, message, ...remarks, gap: valueAt(settings, path) === '' ? 'empty' : undefined }),
  );
  return mistakes;
}

/** Lists and maps that are typed into one field, and so may be text or too short. */
const TYPED_LISTS = ['lags', 'levels', 'others', 'on', 'off'];
/** Labels of which two have one name, or one has none. */
const labelRows = z.array(z.strictObject({ name: z.string(), text: z.string() }));

/** Whether a form could have left the setting so, and can show it. */
function isUnfinished(issue: Issue, given: unknown): boolean {
  const key = String(issue.path.at(-1));
  switch (issue.code) {
    case 'unrecognized_keys':
      return false;
    case 'invalid_value':
      return given === undefined && key !== 'format';
    case 'invalid_union':
      return key !== 'driver' && typeof given !== 'object';
    case 'too_small':
      return issue.origin !== 'array' || TYPED_LISTS.includes(key);
    case 'invalid_type':
      if (issue.expected === 'string') return given === undefined;
      if (issue.expected === 'number' || issue.expected === 'int') return typeof given !== 'object';
      if (key === 'meta') return labelRows.safeParse(given).success;
      return given === undefined ? key === 'start' : typeof given === 'string' && TYPED_LISTS.includes(key);
    default:
      return true;
  }
}

/** What Set-up saves and opens. Anything else is refused in the words that a run would use. */
export const unfinishedSchema = z.unknown().transform((given, context): UnfinishedCampaign => {
  const issues = issuesOf(campaignFields, given);
  if (issues.every((issue) => isUnfinished(issue, valueAt(given, issue.path))))
    return campaignSchema.safeParse(given).data ?? (withDefaults(given) as UnfinishedCampaign);
  for (const { path, message } of issues) context.addIssue({ code: 'custom', path, message });
  return z.NEVER;
});
