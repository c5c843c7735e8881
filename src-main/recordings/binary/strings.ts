import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';

/** Text up to its first zero. Old writers use the Windows code page even where a format asks for UTF-8. */
export function textIn(bytes: Buffer, codePage = 'windows-1252'): string {
  const end = bytes.indexOf(0);
  const text = end < 0 ? bytes : bytes.subarray(0, end);
  return isUtf8(text)
    ? text.toString()
    : iconv.decode(text, iconv.encodingExists(codePage) ? codePage : 'windows-1252');
}
