// The model files that the application keeps: those it has fitted, and copies of those opened from elsewhere.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { takingTurns } from '../../shared/basics/turns.ts';
import { fileStem } from '../../shared/wording/format.ts';
import { unusedPath } from '../files/disk.ts';

export class ModelShelf {
  /** Changes to the files take turns, so that none undoes another. */
  readonly inTurn = takingTurns();
  private readonly folder: string;

  constructor(home: string) {
    this.folder = join(home, 'models');
  }

  files(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.filter((name) => name.endsWith('.json')).map((name) => join(this.folder, name));
  }

  /** An id is a path, so one that comes from a screen is used only if it is in the list. */
  known(id: string): string {
    if (this.files().includes(id)) return id;
    throw new InputError(`${id} is not among the model files in the list.`);
  }

  placeFor(name: string): string {
    return unusedPath(join(this.folder, fileStem(name)), '.json');
  }
}
