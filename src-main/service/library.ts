// The campaigns that the application knows: those in its own folder, and those opened from elsewhere.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readdir, rmdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { fileStem } from '../../shared/wording/format.ts';
import { holdsCampaign, isOwnFile, journalFile, requireCampaign } from '../journal/folder.ts';
import { lock } from '../journal/lock.ts';
import { remove, unusedPath, writeWhole } from '../files/disk.ts';
import { onceFree } from '../files/held.ts';

export class Library {
  private readonly own: string;
  /** One path a line. */
  private readonly linksFile: string;

  constructor(readonly home: string) {
    this.own = join(home, 'campaigns');
    this.linksFile = join(home, 'linked-campaigns.txt');
  }

  ids(): string[] {
    const own = existsSync(this.own) ? readdirSync(this.own).map((name) => join(this.own, name)) : [];
    return [...new Set([...own.filter(holdsCampaign), ...this.links()])];
  }

  /** An id is a path, so one that comes from a screen is used only if it is in the list. */
  known(id: string): string {
    if (this.links().includes(id) || (resolve(id, '..') === this.own && holdsCampaign(id))) return id;
    throw new InputError(`${id} is not in the list of campaigns.`);
  }

  async add(folder: string): Promise<string> {
    const id = resolve(folder);
    requireCampaign(id);
    if (!this.ids().includes(id)) await this.saveLinks([...this.links(), id]);
    return id;
  }

  /** Deletes the campaign's own files. Anything else in its folder stays. */
  async remove(id: string): Promise<void> {
    if (existsSync(id)) {
      const unlock = lock(id);
      try {
        // The journal is what a viewer would hold. If it stays, so do the settings that it needs.
        const own = (await readdir(id)).filter(isOwnFile).map((name) => join(id, name));
        for (const file of own.filter((file) => file === journalFile(id))) await remove(file);
        for (const file of own.filter((file) => file !== journalFile(id))) await remove(file);
      } finally {
        unlock();
      }
      // An empty folder that Explorer holds is no campaign any more.
      if ((await readdir(id)).length === 0) await onceFree(() => rmdir(id)).catch(() => {});
    }
    if (this.links().includes(id)) await this.forget(id);
  }

  /** Takes a folder that was opened from elsewhere off the list, and leaves its files. */
  async forget(id: string): Promise<void> {
    if (!this.links().includes(id))
      throw new InputError(`${id} is in Tiptoe's own folder, so it is always listed.`);
    await this.saveLinks(this.links().filter((link) => link !== id));
  }

  /** A folder that does not exist yet. */
  placeFor(name: string): string {
    return unusedPath(join(this.own, `${new Date().toISOString().slice(0, 10)}-${fileStem(name)}`));
  }

  /** Those that were opened from elsewhere. */
  links(): string[] {
    return existsSync(this.linksFile)
      ? readFileSync(this.linksFile, 'utf8').split(/\r?\n/).filter(Boolean)
      : [];
  }

  private saveLinks(links: string[]): Promise<void> {
    return writeWhole(this.linksFile, links.map((link) => `${link}\n`).join(''));
  }
}
