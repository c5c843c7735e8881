// What the commands share under `--json`.
import { messageOf } from '../../../shared/basics/errors.ts';

export const byName = <Value>(channels: { name: string }[], valueOf: (i: number) => Value) =>
  Object.fromEntries(channels.map(({ name }, i) => [name, valueOf(i)]));

/** Under `--json`, a command that gives up still prints one document: `fields`, and the `reason`. */
export async function orFailureAsJson(
  json: boolean | undefined,
  fields: object,
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (json) console.log(JSON.stringify({ ...fields, reason: messageOf(error) }));
    throw error;
  }
}
