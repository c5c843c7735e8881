// electron-builder's afterPack hook. Packing breaks Electron's own signature, and Apple silicon runs nothing without one.
// `mac.identity: '-'` would take the place of a real identity. This comes first, and a real one then signs over it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

export function afterPack({ electronPlatformName, appOutDir, packager }) {
  if (electronPlatformName !== 'darwin') return;
  const app = join(appOutDir, `${packager.appInfo.productFilename}.app`);
  // Without the hardened runtime, which only notarising needs: it forbids JIT, and libraries that are of no team.
  execFileSync('codesign', ['--sign', '-', '--force', '--deep', app]);
  execFileSync('codesign', ['--verify', '--deep', app]);
}
