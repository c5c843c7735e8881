import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';

const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
];

/** One damaged byte should not garble every other accent in the file. */
function mostlyUtf8(bytes: Uint8Array): boolean {
  const foreign = new TextDecoder().decode(bytes.subarray(0, 2 ** 16)).match(/[\x80-\uffff]/g) ?? [];
  return foreign.filter((character) => character === '\ufffd').length < foreign.length / 2;
}

/** The encoding that bytes show, or Windows-1252, which is a guess, when they show none. */
export function encodingOf(bytes: Uint8Array): string {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];
  // Text that is mostly ASCII has a zero in every other byte when it is UTF-16.
  const head = bytes.subarray(0, 2000);
  const [even, odd] = [0, 1].map((side) => head.filter((byte, i) => i % 2 === side && byte === 0).length);
  if (Math.abs(even - odd) > head.length / 4) return odd > even ? 'utf-16le' : 'utf-16be';
  return isUtf8(bytes) || mostlyUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export const decode = (bytes: Buffer, encoding = encodingOf(bytes)): string => iconv.decode(bytes, encoding);
