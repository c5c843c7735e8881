// Messages are written for a terminal and the journal, and name a file's keys and flags. The screens and the report
// pass them through `onScreen`, which names fields and buttons instead, in old journals too.
import type { LoggedEvent } from '../api/views.ts';
import { actions } from './actions.ts';
import { optionLabels, placeInWords, settingLabels } from './labels.ts';

/** Such as inputs[0].start.min. */
const PATH =
  /(?<=^|\s)(?:inputs|outputs|disturbances|monitors|envelope|bench|seedData|advanced|campaign|grid|read|rows|device)(?:\[\d+\]|\.(?!(?:jsonl?|csv|tsv|txt|xlsx|mat|mf4|mdf|tdms|lvm|dat|html|png)\b)[\p{L}\p{N}_]+)+(?=[ :,])/gu;
/** A whole word, perhaps in quotes. */
const WORD = /(?<=^|[\s(])("?)([a-z]\w*(?:\.[a-z]\w*)?)\1(?=[\s,;:)]|\.(?!\w)|$)/g;
const FLAG = /(?<=^|[\s(])--([a-z-]+)/g;
/** A key that is a plain word may be a channel's name, so it counts only where a message asks for it. */
const ASKS_FOR = /(?:\b(?:in|[Ww]iden|move|[Rr]aise|[Ll]ower) "\w+"|warmup must)$/;

function keyOnScreen(word: string, quote: string, key: string, at: number, line: string): string {
  const upTo = line.slice(0, at + word.length + (quote ? 0 : ' must'.length));
  const isKey = Object.hasOwn(settingLabels, key) && (/[A-Z.]/.test(key) || ASKS_FOR.test(upTo));
  return isKey ? `“${settingLabels[key]}”` : word;
}

function flagOnScreen(flag: string, name: string): string {
  const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(optionLabels, key) ? `“${optionLabels[key as keyof typeof optionLabels]}”` : flag;
}

const pathOnScreen = (path: string): string =>
  placeInWords(
    path
      .replace(/^campaign\./, '')
      .split(/[.[\]]+/)
      .filter(Boolean)
      .map((key) => (/^\d+$/.test(key) ? Number(key) : key)),
  );

function lineOnScreen(line: string): string {
  // A mistake in a file is mended in that file, by its own keys.
  if (/\.jsonl?, line \d+/.test(line)) return line;
  return Object.values(actions)
    .reduce((text, { terminal, screen }) => text.replaceAll(terminal, screen), line)
    .replace(PATH, pathOnScreen)
    .replace(WORD, keyOnScreen)
    .replace(FLAG, flagOnScreen);
}

export const onScreen = (text: string): string => text.split('\n').map(lineOnScreen).join('\n');

/** A correction quotes what the user wrote, which stays as it is. */
export const eventOnScreen = ({ message, correction }: LoggedEvent): string =>
  correction ? message : onScreen(message);
