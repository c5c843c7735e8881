import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { JournalFile, readJournal } from '../../src-main/campaign/journal.ts';
import { scratchFolder } from '../support/folders.js';

const disk = vi.hoisted(() => ({ isFull: () => false }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  const { promisify } = await import('node:util');
  const full = () => Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }));
  return {
    ...fs,
    write: Object.assign(() => {}, {
      [promisify.custom]: (...args) => (disk.isFull() ? full() : promisify(fs.write)(...args)),
    }),
  };
});

test('a full disk is reported, and the space that was held back takes the last records', async () => {
  const file = join(scratchFolder(), 'journal.jsonl');
  const journal = new JournalFile(file, readJournal(file));
  const records = [1, 2, 3].map((samples) => ({ type: 'doubt', samples }));
  await journal.append(records[0]);
  disk.isFull = () => existsSync(`${file}.spare`);
  await expect(journal.append(records[1])).rejects.toThrow('the disk is full');
  await expect(journal.append(records[2])).rejects.toThrow('the disk is full');
  await journal.close();
  expect(readJournal(file).records).toEqual(records);
});
