// The studies that the application keeps, and the one that it may be running.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { fileStem } from '../../shared/wording/format.ts';
import type { Study } from '../../shared/settings/study.ts';
import { lock } from '../journal/lock.ts';
import { remove, unusedPath } from '../files/disk.ts';
import { createStudy, planFile } from '../study/folder.ts';
import { runStudy } from '../study/runner.ts';

export { createStudy, readStudy } from '../study/folder.ts';
export { paperStudy } from '../study/paper.ts';
export { runStudy };

export class Studies {
  private readonly folder: string;
  private current?: { abort: AbortController; done: Promise<unknown> };

  constructor(home: string) {
    this.folder = join(home, 'studies');
  }

  ids(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.map((name) => join(this.folder, name)).filter((id) => existsSync(planFile(id)));
  }

  async create(study: Study): Promise<string> {
    const id = unusedPath(
      join(this.folder, `${new Date().toISOString().slice(0, 10)}-${fileStem(study.name)}`),
    );
    await createStudy(id, study);
    return id;
  }

  /** Resolves when the study is finished or cancelled. */
  async run(id: string): Promise<void> {
    if (this.current) throw new InputError('A study is running already.');
    const abort = new AbortController();
    const done = runStudy(this.known(id), { signal: abort.signal }).finally(() => (this.current = undefined));
    this.current = { abort, done: done.catch(() => {}) };
    await done;
  }

  async cancel(): Promise<void> {
    this.current?.abort.abort();
    await this.current?.done;
  }

  async remove(id: string): Promise<void> {
    const unlock = lock(this.known(id));
    await remove(id, { recursive: true }).finally(unlock);
  }

  known(id: string): string {
    if (this.ids().includes(id)) return id;
    throw new InputError(`${id} is not in the list of studies.`);
  }
}
