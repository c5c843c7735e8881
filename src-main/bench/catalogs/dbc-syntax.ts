// The statements of a DBC file. Each begins a line with its keyword; those that end in a semicolon may run over several.
import { quoted, Source } from './source.ts';

export interface Statement {
  keyword: string;
  text: string;
  fail(cause: string): never;
}

const KEYWORD = /^(?:[A-Z][A-Z_]*_|VERSION|FILTER)(?![\w])/;
/** Their entries may stand on lines of their own. */
const LISTS = ['NS_', 'BU_'];
const ONE_LINE = ['VERSION', 'FILTER', 'BS_', 'BO_', 'SG_', ...LISTS];

/** In lines. */
const LONGEST_STATEMENT = 1000;

const quotesClosed = (text: string) => (text.replaceAll('\\"', '').match(/"/g)?.length ?? 0) % 2 === 0;

/** A comment may hold anything, even a lone quote or a line that looks like a frame. */
const isWhole = (keyword: string, text: string, next: string) =>
  /"\s*;$/.test(text) ||
  (quotesClosed(text) &&
    (keyword === 'CM_'
      ? /"\s*;|"$/.test(text) && KEYWORD.test(next)
      : text.endsWith(';') || KEYWORD.test(next)));

export async function readStatements(file: string, take: (statement: Statement) => void): Promise<void> {
  const source = await Source.of(file);
  const lines = /\S[^\r\n]*/g;
  const nextLine = () => lines.exec(source.text);
  let inList = false;
  for (let line = nextLine(), count = 1; line; count++) {
    if (count % 256 === 0 && source.mustYield) await source.yield();
    const { index } = line;
    const fail = (cause: string): never => {
      throw source.error(index, cause);
    };
    let text = line[0].trim();
    line = nextLine();
    const keyword = KEYWORD.exec(text)?.[0];
    if (
      text.startsWith('//') ||
      (inList && /^\w+$/.test(text)) ||
      (inList && !keyword && /^[\w\s]+$/.test(text))
    )
      continue;
    if (!keyword) return fail(`${quoted(text)} is no statement of a DBC file`);
    inList = LISTS.includes(keyword);
    for (
      let joined = 0;
      !ONE_LINE.includes(keyword) && !isWhole(keyword, text, line?.[0].trim() ?? 'BO_');
      joined++
    ) {
      if (!line || joined > LONGEST_STATEMENT)
        return fail(`this ${keyword} has no end: a quote or the semicolon is missing`);
      text += `\n${line[0].trim()}`;
      line = nextLine();
    }
    take({ keyword, text, fail });
  }
}
