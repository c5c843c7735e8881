// The model files that the application keeps: those it has fitted, and copies of those opened from elsewhere.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileStem } from '../../shared/wording/format.ts';
import { unusedPath } from '../files/disk.ts';

export class ModelShelf {
  private readonly folder: string;

  constructor(home: string) {
    this.folder = join(home, 'models');
  }

  files(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.filter((name) => name.endsWith('.json')).map((name) => join(this.folder, name));
  }

  placeFor(name: string): string {
    return unusedPath(join(this.folder, fileStem(name)), '.json');
  }
}
