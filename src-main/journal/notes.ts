// The user's notes on a campaign.
import { existsSync, readFileSync } from 'node:fs';
import { writeWhole } from '../files/disk.ts';
import { decode } from '../files/text.ts';
import { notesFile } from './folder.ts';

export const notesOf = (folder: string): string =>
  existsSync(notesFile(folder)) ? decode(readFileSync(notesFile(folder))) : '';

const linesOf = (text: string) => text.split(/\r?\n/);

/**
 * `notes` were typed over `was`. The lines that another window or an editor has written since then are kept, below them.
 * A line that one of the new ones begins with is the same line, saved while it was being typed.
 */
export async function saveNotes(folder: string, notes: string, was = notesOf(folder)): Promise<void> {
  const [seen, own] = [new Set(linesOf(was)), linesOf(notes)];
  const others = linesOf(notesOf(folder)).filter(
    (line) => !seen.has(line) && !own.some((typed) => typed.startsWith(line)),
  );
  await writeWhole(notesFile(folder), [...(notes ? [notes] : []), ...others].join('\n'));
}
