// Which binaries an FMU gets: the package's, and one from a local compiler if none of those runs on this machine.
import { messageOf } from '../../../shared/basics/errors.ts';
import { codeOf } from '../../files/disk.ts';
import { compile, localCompilers } from './compiler.ts';
import { packagedBinaries, packagedTexts } from './packaged.ts';
import { ownPlatform, PACKAGED, platformsOf } from './platforms.ts';

type Binaries = Map<string, Uint8Array>;

/** Adds what the compilers make, until one makes a library for `own`. If none does, gives the reason. */
async function addCompiled(
  binaries: Binaries,
  own: string,
  main: string,
  sources: Record<string, string>,
): Promise<string | undefined> {
  const compilers = localCompilers();
  let reason = `no C compiler was found (${compilers.join(', ')})`;
  for (const compiler of compilers) {
    try {
      const library = await compile(compiler, main, { ...sources, ...packagedTexts('abi') });
      const platforms = platformsOf(library);
      for (const platform of platforms) if (!binaries.has(platform)) binaries.set(platform, library);
      if (platforms.includes(own)) return undefined;
      reason = `${compiler} builds for ${platforms.join(' and ') || 'a platform that FMI does not name'}`;
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') reason = messageOf(error).trim().slice(0, 600);
    }
  }
  return reason;
}

/** By platform. The user gets a note of those that are lacking. */
export async function binariesFor(
  main: string,
  sources: Record<string, string>,
  note: (text: string) => void,
): Promise<Binaries> {
  const binaries = packagedBinaries();
  const own = ownPlatform();
  const reason = own && !binaries.has(own) ? await addCompiled(binaries, own, main, sources) : undefined;
  const lacking = PACKAGED.filter((platform) => !binaries.has(platform));
  if (lacking.length > 0)
    note(
      `The FMU has no binary for ${lacking.join(' or ')}, since this copy of Tiptoe was built without the compiler for that. ` +
        `Export from a released package, or have the importer compile sources/${main}.`,
    );
  if (!own)
    note(
      `The FMU has no binary for this machine, since FMI names none for ${process.platform} on ${process.arch}. Have the importer compile sources/${main}.`,
    );
  if (reason)
    note(
      `The FMU has no binary for this machine (${own}). Install gcc or clang, or name one in CC, and export again: ${reason}`,
    );
  return binaries;
}
