// Comes before a release is packed. A clone may lack an FMU runtime; a release may not.
import { buildFmuRuntimes } from './fmu-runtime.mjs';

const lacking = await buildFmuRuntimes();
if (lacking.length > 0) {
  console.error(
    `A release needs the FMU runtime for ${lacking.join(' and ')}. Debian has the compilers in gcc and ` +
      'gcc-mingw-w64-x86-64. Or copy dist/fmu/binaries from a machine that has built these same sources.',
  );
  process.exit(1);
}
