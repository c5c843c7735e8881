/** A name that has none of these endings gets the first. "rig 1.5" has none. */
export function withEnding(path: string, extensions: string[] = []): string {
  const ends = extensions.length === 0 || hasEnding(path, extensions);
  return ends ? path : `${path.replace(/\.$/, '')}.${extensions[0]}`;
}

export const hasEnding = (path: string, extensions: string[]): boolean =>
  extensions.some((extension) => path.toLowerCase().endsWith(`.${extension.toLowerCase()}`));
