// A file that describes a device's signals, as text that is read a slice of time at a go.
import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../shared/basics/errors.ts';
import { loadBytes } from '../../files/disk.ts';
import { encodingOf } from '../../files/text.ts';

/** Another device's safe state, or the window, gets its turn this often while a large file is read. */
const SLICE_MS = 10;

const CHUNK_BYTES = 2 ** 18;

const WESTERN = 'windows-1252';
const CODE_PAGES = ['Shift_JIS', 'EUC-JP', 'GB18030', 'Big5', 'EUC-KR', 'windows-1251'];
const LEAST_CONFIDENCE = 60;
const SAMPLE = { bytes: 2 ** 22, texts: 200 };

/** A guess from the texts that are not ASCII. Names and numbers are ASCII, so a wrong one spoils only descriptions and units. */
function codePageOf(bytes: Buffer): string {
  const texts = bytes.toString('latin1', 0, SAMPLE.bytes).match(/[\x80-\xff][^"\r\n]*/g) ?? [];
  const [best] = analyse(Buffer.from(texts.slice(0, SAMPLE.texts).join(' '), 'latin1'));
  return best && best.confidence >= LEAST_CONFIDENCE && CODE_PAGES.includes(best.name) ? best.name : WESTERN;
}

export class Source {
  text = '';
  private sliceEnds = 0;

  private constructor(readonly file: string) {}

  static async of(file: string): Promise<Source> {
    const source = new Source(file);
    const bytes = await loadBytes(file);
    const shown = encodingOf(bytes);
    const encoding = shown === WESTERN ? codePageOf(bytes) : shown;
    const decoder = iconv.getDecoder(encoding);
    const parts: string[] = [];
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      if (source.mustYield) await source.yield();
      // DOS ends a file with Ctrl+Z, and text that was pasted brings spaces that do not break.
      parts.push(
        decoder
          .write(bytes.subarray(at, at + CHUNK_BYTES))
          .replaceAll('\x1a', ' ')
          .replaceAll('\xa0', ' '),
      );
    }
    const text = parts.join('') + (decoder.end() ?? '');
    // The second byte of an Asian character that went unrecognised may be a backslash, and must not escape a text's end.
    source.text = encoding === WESTERN ? text.replace(/\\(?<=[^\0-~]\\)(?="[\s;])/g, '') : text;
    return source;
  }

  get mustYield(): boolean {
    return performance.now() > this.sliceEnds;
  }

  async yield(): Promise<void> {
    await setImmediate();
    this.sliceEnds = performance.now() + SLICE_MS;
  }

  lineAt(offset: number): number {
    return 1 + (this.text.slice(0, offset).match(/\r*\n|\r/g)?.length ?? 0);
  }

  error(offset: number, cause: string): InputError {
    return new InputError(`${this.file}: line ${this.lineAt(offset)}: ${cause}`);
  }
}

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
