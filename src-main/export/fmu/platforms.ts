// The folders under an FMU's binaries/. FMI 2.0 keeps its own names for x86, and takes FMI 3.0's for the rest.

type System = 'linux' | 'darwin' | 'windows';
type Processor = 'x86' | 'x86_64' | 'aarch32' | 'aarch64';

/** Those for which the package is meant to hold the generic runtime. */
export const PACKAGED = ['win64', 'linux64'] as const;

function platform(system?: System, processor?: Processor): string[] {
  if (!system || !processor) return [];
  if (processor.startsWith('aarch')) return [`${processor}-${system}`];
  return [`${system === 'windows' ? 'win' : system}${processor === 'x86' ? 32 : 64}`];
}

export const extensionOn = (platform: string): string =>
  platform.includes('darwin') ? 'dylib' : platform.includes('linux') ? 'so' : 'dll';

const SYSTEMS: Partial<Record<string, System>> = { linux: 'linux', darwin: 'darwin', win32: 'windows' };
const PROCESSORS: Partial<Record<string, Processor>> = {
  ia32: 'x86',
  x64: 'x86_64',
  arm: 'aarch32',
  arm64: 'aarch64',
};

/** Undefined where FMI has no name for this machine. */
export const ownPlatform = (): string | undefined =>
  platform(SYSTEMS[process.platform], PROCESSORS[process.arch])[0];

type Codes = Partial<Record<number, Processor>>;
const ELF_32: Codes = { 3: 'x86', 40: 'aarch32' };
const ELF_64: Codes = { 62: 'x86_64', 183: 'aarch64' };
const PE: Codes = { 0x14c: 'x86', 0x8664: 'x86_64', 0x1c4: 'aarch32', 0xaa64: 'aarch64' };
const MACH_O: Codes = { 0x1000007: 'x86_64', 0x100000c: 'aarch64' };

/** Where a library runs, by its own header: nowhere that FMI names, in one place, or in several if it is universal. */
export function platformsOf(library: Buffer): string[] {
  if (library.length < 64) return [];
  const magic = library.readUInt32BE(0);
  if (magic === 0x7f454c46) {
    // System V's mark or GNU's; the BSDs use ELF too.
    const system = library[7] === 0 || library[7] === 3 ? 'linux' : undefined;
    return platform(system, (library[4] === 2 ? ELF_64 : ELF_32)[library.readUInt16LE(18)]);
  }
  if (magic >>> 16 === 0x4d5a) {
    const head = library.subarray(library.readUInt32LE(60));
    const isPe = head.length >= 6 && head.readUInt32BE(0) === 0x50450000;
    return isPe ? platform('windows', PE[head.readUInt16LE(4)]) : [];
  }
  if (magic === 0xcffaedfe) return platform('darwin', MACH_O[library.readUInt32LE(4)]);
  if (magic !== 0xcafebabe) return [];
  const length = Math.min(library.readUInt32BE(4), Math.floor((library.length - 8) / 20));
  return Array.from({ length }, (_, i) =>
    platform('darwin', MACH_O[library.readUInt32BE(8 + 20 * i)]),
  ).flat();
}
