// Stands in for the `electron` module in the main process. `seen` is what a user or the system could observe.
import { EventEmitter } from 'node:events';
import { writeSync } from 'node:fs';

export const setting = JSON.parse(process.env.ELECTRON_DOUBLE ?? '{}');
if (setting.platform) Object.defineProperty(process, 'platform', { value: setting.platform });

export const seen = { loads: 0, blockers: {}, dialogs: [], spares: 0, window: undefined };
/** What the host has registered. */
export const held = { handlers: {}, shortcuts: {}, schemes: {}, answers: [], permissions: {} };

let ready = false;
function requireReady(wanted, what) {
  if (ready !== wanted) throw new Error(`${what} is allowed only ${wanted ? 'after' : 'before'} ready`);
}

export const app = Object.assign(new EventEmitter(), {
  isPackaged: false,
  requestSingleInstanceLock: () => !setting.secondInstance,
  whenReady: () => new Promise((resolve) => setTimeout(() => resolve(void (ready = true)))),
  exit: (status) => process.exit(status),
});

export const protocol = {
  registerSchemesAsPrivileged(schemes) {
    if (setting.fails === 'scheme') throw new Error('no scheme');
    requireReady(false, 'declaring a scheme');
    seen.schemes = schemes;
  },
  handle(scheme, handler) {
    requireReady(true, 'handling a scheme');
    held.schemes[scheme] = handler;
  },
};

export const session = {
  defaultSession: Object.assign(new EventEmitter(), {
    setPermissionRequestHandler: (handler) => (held.permissions.request = handler),
    setPermissionCheckHandler: (handler) => (held.permissions.check = handler),
    setDevicePermissionHandler: (handler) => (held.permissions.device = handler),
    setSpellCheckerEnabled: (enabled) => (seen.spellChecker = enabled),
  }),
};

export const ipcMain = { handle: (channel, handler) => (held.handlers[channel] = handler) };
export const powerMonitor = new EventEmitter();
export const screen = {
  getPrimaryDisplay: () => ({ workAreaSize: setting.screen ?? { width: 1920, height: 1040 } }),
};

let nextBlocker = 0;
export const powerSaveBlocker = {
  start(type) {
    seen.blockers[nextBlocker] = type;
    return nextBlocker++;
  },
  stop: (id) => delete seen.blockers[id],
};

export const globalShortcut = {
  register: (key, callback) => !setting.keyTaken && Boolean((held.shortcuts[key] = callback)),
  unregister: (key) => delete held.shortcuts[key],
};

export const Menu = {
  buildFromTemplate(template) {
    const items = template.flatMap((item) => item.submenu ?? item);
    return { items, getMenuItemById: (id) => items.find((item) => item.id === id) ?? null };
  },
  setApplicationMenu: (menu) => (held.menu = menu),
};

/** A dialog stays open until the test answers it, or its signal closes it. */
function openDialog(kind, args) {
  const [owner, { signal, ...options }] = args.length === 2 ? args : [undefined, args[0]];
  if (kind === 'message' && !owner && process.platform === 'darwin')
    throw new Error('On macOS this would block the main process');
  return new Promise((resolve) => {
    const shown = { kind, modal: owner === held.window, ...options };
    const answer = (result) => {
      const index = seen.dialogs.indexOf(shown);
      if (index >= 0) for (const list of [seen.dialogs, held.answers]) list.splice(index, 1);
      resolve(result);
    };
    seen.dialogs.push(shown);
    held.answers.push(answer);
    signal?.addEventListener('abort', () => answer({ response: options.cancelId }));
  });
}

export const dialog = {
  /** Goes to the standard output, where it outlasts the process. */
  showErrorBox(title, content) {
    requireReady(true, 'an error box on Linux');
    writeSync(1, `${title}: ${content}\n`);
  },
  showMessageBox: (...args) => openDialog('message', args),
  showOpenDialog: (...args) => openDialog('open', args),
  showSaveDialog: (...args) => openDialog('save', args),
};

export class BaseWindow {
  constructor() {
    seen.spares++;
  }
  destroy = () => seen.spares--;
}

export { BrowserWindow } from './electron-window.js';
