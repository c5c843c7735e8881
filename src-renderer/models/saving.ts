import { fileStem } from '../../shared/wording/format.ts';
import { pickPath } from '../app/files.ts';
import { inform } from '../app/messages.ts';

/** Asks where, and has `write` put the file there. Gives its path, or null if the user cancels. */
export async function saveAs(
  { title, name, extension }: { title: string; name: string; extension: string },
  write: (path: string) => Promise<unknown>,
): Promise<string | null> {
  const path = await pickPath({
    kind: 'save',
    title,
    name: `${fileStem(name)}.${extension}`,
    extensions: [extension],
  });
  if (!path) return null;
  await write(path);
  inform(`Saved ${path}`);
  return path;
}
