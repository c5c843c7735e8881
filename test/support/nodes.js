// Builds of Node other than the one that runs the tests. Each is fetched once, and kept in node_modules.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../node_modules/.cache/nodes', import.meta.url));

export const npmSync = (args, cwd) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], { cwd, encoding: 'utf8' });

/** `system` is win or linux. conda-forge's build where there is micromamba, and otherwise the copy on npm. */
export function nodeFor(system, version) {
  const folder = join(CACHE, `${system}-${version}`);
  const name = `node-${system}-x64`;
  const program = system === 'win' ? 'node.exe' : 'node';
  const places = ['.', 'bin', `node_modules/${name}/bin`].map((place) => join(folder, place, program));
  if (!places.some(existsSync))
    if (spawnSync('micromamba', ['--version']).status === 0) {
      const from = ['--override-channels', '-c', 'conda-forge', '--platform', `${system}-64`];
      execFileSync('micromamba', ['create', '-q', '-y', '-p', folder, ...from, `nodejs=${version}`]);
    } else {
      mkdirSync(folder, { recursive: true });
      npmSync(['install', '--prefix', folder, '--force', '--ignore-scripts', `${name}@${version}`], folder);
    }
  return places.find(existsSync);
}
