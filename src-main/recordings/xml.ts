// A workbook's parts are too large for a tree, so their elements are built and handed over one at a time.
import { SaxesParser } from 'saxes';

export interface Element {
  /** Names are without their prefixes. */
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

const SLICE = 2 ** 16;

const local = (name: string): string => name.slice(name.indexOf(':') + 1);

export const childrenNamed = ({ children }: Element, name: string): Element[] =>
  children.filter((child) => child.name === name);

/** The outermost elements of one name. Throws if the text is not well-formed. */
export function* elementsNamed(wanted: string, xml: string): Generator<Element, void> {
  if (xml === '') return;
  const parser = new SaxesParser({ position: false, xmlns: false });
  const [open, done]: Element[][] = [[], []];
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length === 0 && local(name) !== wanted) return;
    const element: Element = { name: local(name), attributes, children: [], text: '' };
    for (const key in attributes) if (key.includes(':')) element.attributes[local(key)] = attributes[key];
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  // Loggers put control characters into text, and spreadsheets forgive that.
  parser.on('error', (error) => {
    if (!/disallowed character\.|malformed character entity/.test(error.message)) throw error;
  });
  parser.on('closetag', () => {
    const element = open.pop();
    if (element && open.length === 0) done.push(element);
  });
  for (const event of ['text', 'cdata'] as const)
    parser.on(event, (text) => {
      if (open.length > 0) open[open.length - 1].text += text;
    });
  for (let at = 0; at < xml.length; at += SLICE) {
    parser.write(xml.slice(at, at + SLICE));
    yield* done.splice(0);
  }
  parser.close();
}
