// The folder in which the next file dialog opens. It is a convenience, so a failure to keep it is passed over.
import { mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { defaultHome } from '../../paths.ts';

const noteFile = () => join(defaultHome(), '.last-folder');

export class LastFolder {
  private folder?: string;

  /** Undefined if there is none, or if it has gone. */
  async recall(): Promise<string | undefined> {
    try {
      this.folder ??= await readFile(noteFile(), 'utf8');
      return (await stat(this.folder)).isDirectory() ? this.folder : undefined;
    } catch {
      return undefined;
    }
  }

  async remember(folder: string): Promise<void> {
    this.folder = folder;
    await mkdir(defaultHome(), { recursive: true })
      .then(() => writeFile(noteFile(), folder))
      .catch(() => undefined);
  }
}
