import { messageOf } from '../../../shared/basics/errors.ts';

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
