// Puts the FMU's C sources under dist/fmu/, and builds the generic runtime for each platform that there is a compiler for.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.mjs';

const SOURCE = fileURLToPath(new URL('../src-main/export/fmu', import.meta.url));
const DIST = fileURLToPath(new URL('../dist/fmu', import.meta.url));
/** Its runtime is linked into the Windows binary. */
export const MINGW_LICENCE = join(SOURCE, 'mingw-w64-licence.txt');

/** The cross-compiler, the system whose own compilers may serve too, and the target that they must name. */
const TOOLS = {
  win64: { cross: 'x86_64-w64-mingw32-gcc', system: 'win32', target: /^x86_64-.*(mingw|windows)/ },
  linux64: { cross: 'x86_64-linux-gnu-gcc', system: 'linux', target: /^x86_64-.*linux(?!-musl)/ },
};

const textIn = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined);

/** The export's own modules are TypeScript, which Node cannot import as it is. */
async function imported(name) {
  const { outputFiles } = await bundle({ name: join(SOURCE, name) }, { write: false, banner: {} });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/** Touches only what has changed, since a running Tiptoe may be reading. Gives the texts by name. */
function mirror(from, to) {
  const texts = Object.fromEntries(
    readdirSync(from)
      .sort()
      .filter((name) => name.endsWith('.h'))
      .map((name) => [name, textIn(join(from, name))]),
  );
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(to)) if (!(name in texts)) rmSync(join(to, name));
  for (const [name, text] of Object.entries(texts))
    if (textIn(join(to, name)) !== text) writeFileSync(join(to, name), text);
  return texts;
}

/**
 * Gives a phrase for each runtime that it could not build. Binaries of the present sources are kept, whichever
 * machine they come from, and all others are removed.
 */
export async function buildFmuRuntimes(dist = DIST) {
  const { compile, localCompilers, targetOf } = await imported('compiler.ts');
  const { extensionOn, PACKAGED, platformsOf } = await imported('platforms.ts');
  const files = {
    ...mirror(join(SOURCE, 'runtime'), join(dist, 'runtime')),
    ...mirror(join(SOURCE, 'abi'), join(dist, 'abi')),
    'generic.c': '#include "tiptoe-runtime.h"\n',
  };
  const licence = join(dist, basename(MINGW_LICENCE));
  if (textIn(licence) !== textIn(MINGW_LICENCE)) writeFileSync(licence, textIn(MINGW_LICENCE));
  const binaries = join(dist, 'binaries');
  const stamp = join(binaries, 'sources.sha256');
  const digest = createHash('sha256')
    .update(JSON.stringify([files, textIn(join(SOURCE, 'compiler.ts'))]))
    .digest('hex');
  if (textIn(stamp) !== digest) {
    rmSync(binaries, { recursive: true, force: true });
    mkdirSync(binaries);
    writeFileSync(stamp, digest);
  }

  async function build(platform) {
    const file = join(binaries, `${platform}.${extensionOn(platform)}`);
    if (existsSync(file) && platformsOf(readFileSync(file)).includes(platform)) return [];
    rmSync(file, { force: true });
    const { cross, system, target } = TOOLS[platform];
    let reason = `needs ${cross}`;
    // Elsewhere they are left alone: on a Mac without developer tools, even asking cc opens a dialog.
    for (const compiler of [cross, ...(process.platform === system ? localCompilers() : [])]) {
      if (!target.test(await targetOf(compiler))) continue;
      try {
        const library = await compile(compiler, 'generic.c', files);
        if (platformsOf(library).includes(platform)) {
          writeFileSync(file, library);
          return [];
        }
        reason = `${compiler} builds for another platform`;
      } catch ({ stderr, message }) {
        reason = `${compiler} failed: ${/.*error.*/.exec(stderr)?.[0] ?? message.split('\n')[0]}`;
      }
    }
    return [`${platform} (${reason})`];
  }
  return (await Promise.all(PACKAGED.map(build))).flat();
}
