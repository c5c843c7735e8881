// The page may name a place on disk only after the user has chosen it in a native dialog.
import * as z from 'zod';
import type { PathRequest } from '../../../shared/api/commands.ts';

const requestSchema: z.ZodType<PathRequest> = z.strictObject({
  kind: z.enum(['open', 'save', 'folder']),
  title: z.string().max(200),
  // A bare name, so that the page cannot steer the dialog to a folder of its choice.
  name: z
    .string()
    .regex(/^[^\\/:\0]{1,255}$/)
    .optional(),
  extensions: z
    .array(z.string().regex(/^\w[\w.]{0,15}$/))
    .max(20)
    .optional(),
});

export class PickedPaths {
  private readonly picked = new Set<unknown>();
  private asking = false;

  constructor(private readonly ask: (request: PathRequest) => Promise<string | null>) {}

  /** Null if cancelled, or if a dialog is open already: during a run the window stays usable behind it. */
  async pick(request: unknown): Promise<string | null> {
    const { data } = requestSchema.safeParse(request);
    if (!data) throw new Error('This is no valid request for a file dialog.');
    if (this.asking) return null;
    this.asking = true;
    try {
      const path = await this.ask(data);
      if (path !== null) this.picked.add(path);
      return path;
    } finally {
      this.asking = false;
    }
  }

  /** Why this command is not passed on, if it is not. */
  refusal(name: unknown, input: unknown): string | undefined {
    // The service would turn a list into text, and so read fields that were not seen here.
    if (typeof name !== 'string' || typeof input !== 'string') return 'A command and its input must be text.';
    if (name === 'listFolder') return 'Folders are shown only in the system’s own dialog.';
    let fields: { path?: unknown; paths?: unknown };
    try {
      fields = JSON.parse(input) ?? {};
    } catch {
      return 'The input is not JSON.';
    }
    const named = [fields.path, fields.paths].flat().filter((path) => path !== undefined);
    return named.every((path) => this.picked.has(path))
      ? undefined
      : 'Only a file or folder that was chosen in a dialog can be used.';
  }
}
