import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import type { FolderListing } from '../../shared/api/views.ts';
import { causeOf } from '../files/disk.ts';

/** For choosing files in a browser, which has no dialog that gives a path. */
export async function listFolder(folder: string): Promise<FolderListing> {
  const path = resolve(folder);
  try {
    const visible = (await readdir(path, { withFileTypes: true })).filter(
      ({ name }) => !name.startsWith('.'),
    );
    const entries = await Promise.all(
      visible.map(async (entry) => {
        const target = entry.isSymbolicLink() ? await stat(join(path, entry.name)).catch(() => entry) : entry;
        return { name: entry.name, folder: target.isDirectory() };
      }),
    );
    entries.sort((a, b) => Number(b.folder) - Number(a.folder) || a.name.localeCompare(b.name));
    return { path, parent: dirname(path) === path ? undefined : dirname(path), separator: sep, entries };
  } catch (error) {
    throw new InputError(`${path}: cannot be listed: ${causeOf(error)}`);
  }
}
