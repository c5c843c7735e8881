// Runs an FMU's DLL under Wine.
import { spawnSync } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { expect } from 'vitest';
import { builtImporter, commandsFor, resultsIn, unpack } from './fmu-importer.js';
import { testIf } from './tools.js';
import { hasWine, launchInWine, WINE_NEEDED, windowsFolder } from './wine.js';

export const MINGW = 'x86_64-w64-mingw32-gcc';
export const testWithWineAndMingw = testIf(
  hasWine && spawnSync(MINGW, ['--version']).status === 0,
  `${WINE_NEEDED} gcc-mingw-w64-x86-64`,
);

/** Gives a function from a script's lines to a promise of its results. */
export function windowsImporter(...extras) {
  const { program, write } = builtImporter(MINGW, extras);
  return async (lines) => {
    const script = write(lines);
    const { code, stdout, stderr } = await launchInWine(program, [basename(script)], { cwd: dirname(script) })
      .done;
    expect(code, stderr).toBe(0);
    return resultsIn(stdout);
  };
}

/** Like `unpack`, into a `windowsFolder`. */
export function unpackForWindows(file) {
  const { here, there } = windowsFolder();
  const fmu = unpack(file, here());
  const uri = `file:///${encodeURI(there('resources').replaceAll('\\', '/'))}`;
  return { ...fmu, here, there, uri, library: there('binaries', 'win64', `${fmu.id}.dll`) };
}

/** Runs the FMU in `file` from rest. Gives the outputs and the verdict for each row of `inputs`. */
export async function rowsUnderWine(file, inputs, importer = windowsImporter()) {
  const { open, run } = commandsFor(unpackForWindows(file));
  const [{ rows, logged }] = await importer([...open(), ...run(inputs)]);
  expect(logged).toEqual([]);
  return rows;
}
