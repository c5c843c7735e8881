// The bundles hold other people's code, whose licences ask that their text goes with it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MINGW_LICENCE } from './fmu-runtime.mjs';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** `sources` are the paths of all files that went into the bundles. */
export function writeNotices(file, sources) {
  const folders = sources.flatMap(
    (source) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(source)?.[0] ?? [],
  );
  const packages = [...new Set(folders.map((folder) => resolve(folder)))].map(noticeOf).sort();
  const notices = [...packages, readFileSync(MINGW_LICENCE, 'utf8').trim()];
  writeFileSync(file, `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
