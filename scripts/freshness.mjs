// Whether dist/ is what a build would make now. Whatever is not known to be beside the point counts as a change.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const RECORD = join('dist', '.built');
const NO_SOURCES = ['.git', '.bench', 'dist', 'docs', 'node_modules', 'release', 'test', 'test-results'];

/** Unlike the time of modification, ctime cannot be set back. A folder's changes when an entry comes or goes. */
function stampOf(path) {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return [path, size, mtimeMs, ctimeMs];
  } catch (error) {
    return [path, error.code];
  }
}

function filesAt(path) {
  if (!existsSync(path) || !statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesAt(join(path, name)));
}

const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

function inputs() {
  const { PATH = '', CC, NODE_ENV } = process.env;
  return digest([
    readdirSync('.')
      .filter((name) => !NO_SOURCES.includes(name))
      .flatMap(filesAt)
      .map(stampOf),
    stampOf('node_modules/.package-lock.json'),
    // The build uses the compilers that it finds.
    PATH.split(delimiter).map(stampOf),
    [process.version, process.platform, process.arch, CC, NODE_ENV],
  ]);
}

const outputs = () =>
  digest(
    filesAt('dist')
      .filter((path) => path !== RECORD)
      .map(stampOf),
  );

/** Calls `build`, which must not return if it fails, unless neither its inputs nor dist/ have changed since it last did. */
export async function unlessFresh(build) {
  // Taken first, so that an edit during the build counts as a change.
  const before = inputs();
  if (existsSync(RECORD) && readFileSync(RECORD, 'utf8') === before + outputs()) return;
  await build();
  writeFileSync(RECORD, before + outputs());
}
