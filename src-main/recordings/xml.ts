// As much of XML as a workbook's parts use. They are flat and regular, and sheets are too large for a tree.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

export const unescapeXml = (text: string): string =>
  text.replace(/&(#x?)?(\w+);/g, (whole, mark: string | undefined, code: string) => {
    if (!mark) return ENTITIES[code] ?? whole;
    const point = parseInt(code, mark === '#x' ? 16 : 10);
    return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
  });

/** Finds the elements of one name, which must not nest, with any prefix. Each is its attributes and its content. */
export function elementsNamed(name: string): (xml: string) => Generator<[string, string], void> {
  const pattern = new RegExp(
    `<((?:\\w+:)?${name})((?:\\s+[\\w:]+\\s*=\\s*(?:"[^"<]*"|'[^'<]*'))*)\\s*(/?)>`,
    'g',
  );
  return function* (xml) {
    for (let at = 0; ;) {
      pattern.lastIndex = at;
      const match = pattern.exec(xml);
      if (!match) return;
      const start = pattern.lastIndex;
      at = match[3] ? start : xml.indexOf(`</${match[1]}>`, start);
      if (at < 0) throw new Error(`<${match[1]}> is not closed`);
      yield [match[2], xml.slice(start, at)];
    }
  };
}

export function attributeNamed(name: string): (attributes: string) => string | undefined {
  const pattern = new RegExp(`\\s(?:\\w+:)?${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  return (attributes) => {
    const match = pattern.exec(attributes);
    return match ? unescapeXml(match[1] ?? match[2]) : undefined;
  };
}
