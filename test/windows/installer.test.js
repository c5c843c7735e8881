// resources/installer.nsh, with electron-builder's own macro around it, beside a program that has Tiptoe's name.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { nsisInputs, TEMPLATES } from '../support/electron-builder.js';
import { testIf } from '../support/tools.js';
import { hasWine, launchInWine, WINE_NEEDED, windowsFolder } from '../support/wine.js';

const CC = 'x86_64-w64-mingw32-gcc';
const hasTools =
  spawnSync('makensis', ['-VERSION']).status === 0 && spawnSync(CC, ['--version']).status === 0;
const test = testIf(hasWine && hasTools, `${WINE_NEEDED} nsis gcc-mingw-w64-x86-64`);
const eventually = (look) => expect.poll(look, { timeout: 60_000 });

/** Warnings are errors, as they are for electron-builder. */
async function makensis(script, ...options) {
  const { defines, include } = await nsisInputs('nsis');
  const flags = Object.entries(defines).map(
    ([name, value]) => `-D${name}${value === null ? '' : `=${value}`}`,
  );
  const { status, stdout, stderr } = spawnSync(
    'makensis',
    ['-WX', '-V2', '-INPUTCHARSET', 'UTF8', ...flags, ...options, '-'],
    {
      input: `!addincludedir "${join(TEMPLATES, 'include')}"\n!include "${include}"\n${script}`,
      cwd: TEMPLATES,
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
    },
  );
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** An installer that leaves `uninstall.exe`, which in turn leaves `removed`. `/elevated` skips the template's own check. */
const setUpScript = (folder, change = '') => `
  OutFile "${folder.here('install.exe')}"
  RequestExecutionLevel user
  !include FileFunc.nsh
  !define APP_EXECUTABLE_FILENAME "\${PRODUCT_FILENAME}.exe"
  !include allowOnlyOneInstallerInstance.nsh
  ${change}
  AutoCloseWindow true
  Page instfiles
  UninstPage instfiles
  !insertmacro customHeader
  Section install
    \${GetOptions} $CMDLINE /elevated $0
    \${If} \${Errors}
      !insertmacro CHECK_APP_RUNNING
    \${EndIf}
    WriteUninstaller "$EXEDIR\\uninstall.exe"
  SectionEnd
  Section un.install
    !insertmacro customCheckAppRunning
    CreateDirectory "$EXEDIR\\removed"
  SectionEnd`;

async function installerWith(change) {
  const folder = windowsFolder();
  await makensis(setUpScript(folder, change), '-XTarget amd64-unicode');
  const run = async (program, ...args) => (await launchInWine(folder.here(program), args).done).code;
  return { run, left: (name) => existsSync(folder.here(name)) };
}

/** Runs until it is closed, and only then gives status 7. */
async function standIn(name) {
  const folder = windowsFolder();
  const input = `#include <windows.h>
    int main(void) {
      CreateDirectoryA("running", NULL);
      while (GetFileAttributesA("running") != INVALID_FILE_ATTRIBUTES && !RemoveDirectoryA("close")) Sleep(20);
      return 7;
    }`;
  execFileSync(CC, ['-xc', '-', '-o', folder.here(name)], { input });
  const { done } = launchInWine(folder.here(name), [], { cwd: folder.here() });
  await eventually(() => existsSync(folder.here('running'))).toBe(true);
  return async () => (mkdirSync(folder.here('close')), (await done).code);
}

test('beside a running Tiptoe, a silent installation, update or removal fails and changes nothing', async () => {
  const { run, left } = await installerWith();
  // As an update calls it. Without _?= it hands over to a copy of itself, whose status nobody sees.
  const uninstall = () => run('uninstall.exe', '/S', '_?=T:\\installed');
  let close = await standIn('Tiptoe.exe');
  for (const options of [[], ['--updated'], ['/elevated']])
    expect([await run('install.exe', '/S', ...options), left('uninstall.exe')], `${options}`).toEqual([
      2,
      false,
    ]);
  expect(await close()).toBe(7);
  expect([await run('install.exe', '/S'), left('uninstall.exe')]).toEqual([0, true]);

  close = await standIn('TIPTOE.EXE');
  expect([await uninstall(), left('removed')]).toEqual([2, false]);
  expect(await close()).toBe(7);
  close = await standIn('Tiptoe.exe-notes.exe');
  expect([await uninstall(), left('removed')]).toEqual([0, true]);
  expect(await close()).toBe(7);
});

test('the check takes the place of the only template that ends processes', async () => {
  const KILLS = /taskkill|Stop-Process|KILL_PROCESS|nsProcess::(Kill|Close)/i;
  const killing = readdirSync(TEMPLATES, { recursive: true }).filter(
    (name) => /\.ns[hi]$/.test(name) && KILLS.test(readFileSync(join(TEMPLATES, name), 'utf8')),
  );
  // The second only defines macros, for the first to use.
  expect(killing.map((name) => basename(name))).toEqual([
    'allowOnlyOneInstallerInstance.nsh',
    'nsProcess.nsh',
  ]);
  const expanded = await makensis(setUpScript(windowsFolder()), '-PPO');
  expect(expanded).toContain('may be driving a bench');
  expect(expanded).not.toMatch(KILLS);
});

test('if the processes cannot be listed, nothing is installed', async () => {
  const { run, left } = await installerWith('!define /redef PROCESS_ENTRY_SIZE 8');
  expect([await run('install.exe', '/S'), left('uninstall.exe')]).toEqual([2, false]);
});

test('the 32-bit installer that is shipped compiles, and both kinds agree with Windows’ headers', async () => {
  for (const [target, bits] of [
    ['x86', 32],
    ['amd64', 64],
  ]) {
    const folder = windowsFolder();
    const check = folder.here('layout.c');
    writeFileSync(check, '#include <stddef.h>\n#include <windows.h>\n#include <tlhelp32.h>\n');
    const agrees = `sizeof(PROCESSENTRY32W) == \${PROCESS_ENTRY_SIZE} && offsetof(PROCESSENTRY32W, szExeFile) == \${PROCESS_NAME_AT}`;
    await makensis(
      setUpScript(folder, `!appendfile "${check}" "_Static_assert(${agrees});"`),
      `-XTarget ${target}-unicode`,
    );
    expect(readFileSync(check, 'utf8')).toContain('_Static_assert');
    expect(spawnSync(CC, [`-m${bits}`, '-fsyntax-only', check], { encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    });
  }
});
