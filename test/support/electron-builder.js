// What electron-builder's own code makes of the project's configuration, short of anything that it would download.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
const { AppInfo, Packager, WinPackager } = require('app-builder-lib');
const projectDir = fileURLToPath(new URL('../..', import.meta.url));

export const builderPart = (path) => require(`app-builder-lib/out/${path}`);
const { NsisTarget } = builderPart('targets/nsis/NsisTarget');
export const TEMPLATES = builderPart('targets/nsis/nsisUtil').nsisTemplatesDir;

/** Its configuration has passed electron-builder's schema. */
export async function configuredPackager(options) {
  const packager = new Packager({ projectDir, ...options });
  await packager.validateConfig();
  packager._appInfo = new AppInfo(packager, null);
  return packager;
}

/** The `defines` that makensis is given for the target `name`, and the project's own `include`. */
export async function nsisInputs(name) {
  let defines;
  const effectiveOptionComputed = async (computed) => Boolean(([defines] = computed));
  const windows = new WinPackager(await configuredPackager({ effectiveOptionComputed }));
  // Converting the icon takes a tool of its own.
  windows.getIconPath = async () => null;
  const target = new NsisTarget(windows, projectDir, name, { refCount: 0 });
  await target.buildInstaller(new Map());
  return { defines, include: await windows.getResource(target.options.include, 'installer.nsh') };
}
