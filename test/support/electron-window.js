// The double's window. Its page is the built preload script in a context without Node, and each message is cloned.
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { app, held, seen, setting } from './electron-double.js';

const FRAME = [16, 60];

class WebContents extends EventEmitter {
  crashed = false;
  isDestroyed = () => false;
  isCrashed = () => this.crashed;
  setWindowOpenHandler = (handler) => (this.openWindow = handler);
  reload = () => void this.load(this.url);

  send(channel, ...args) {
    if (this.crashed) throw new Error('The frame is gone');
    this.renderer?.emit(channel, { sender: this.renderer }, ...structuredClone(args));
  }

  async invoke(event, channel, ...args) {
    return structuredClone(await held.handlers[channel](event, ...structuredClone(args)));
  }

  async load(url) {
    const { protocol, host } = new URL(url);
    const response = await held.schemes[protocol.slice(0, -1)](new Request(url));
    if (setting.fails === 'load') throw new Error('ERR_FAILED');
    if (setting.loadHangs) await new Promise(() => {});
    this.emit('did-navigate', {}, url, setting.fails === 'page' ? 404 : response.status);
    if (setting.fails === 'preload') this.emit('preload-error', {}, 'preload.cjs', new Error('no bridge'));
    const senderFrame = { origin: `${protocol}//${host}` };
    const ipcRenderer = Object.assign(new EventEmitter(), {
      invoke: (...args) => this.invoke({ sender: this, senderFrame }, ...args),
    });
    const page = { telemetry: [] };
    const contextBridge = { exposeInMainWorld: (name, api) => (page[name] = api) };
    runInNewContext(readFileSync(seen.window.webPreferences.preload, 'utf8'), {
      require(name) {
        if (name !== 'electron') throw new Error(`A sandboxed preload cannot load ${name}`);
        return { contextBridge, ipcRenderer };
      },
    });
    page.tiptoe.listen((...args) => (page.telemetry = args));
    Object.assign(this, { url, page, mainFrame: senderFrame, renderer: ipcRenderer, crashed: false });
    seen.loads++;
  }
}

export class BrowserWindow extends EventEmitter {
  webContents = new WebContents();

  constructor(options) {
    super();
    if (setting.fails === 'window') throw new Error('no window');
    held.window = this;
    seen.window = { ...options, size: [800, 600] };
    app.emit('web-contents-created', {}, this.webContents);
  }

  async loadURL(url) {
    await this.webContents.load(url);
    if (!setting.wayland) this.emit('ready-to-show');
  }

  getSize = () => seen.window.size;
  getContentSize = () => seen.window.size.map((length, i) => length - FRAME[i]);
  setSize = (...size) => (seen.window.size = size);
  setMinimumSize = (...size) => (seen.window.minimum = size);
  setTitle = (title) => (seen.window.title = title);
  center = () => (seen.window.centred = true);
  show() {
    seen.window.show = true;
    if (setting.loadHangs) process.send('shown');
  }
  focus = () => (seen.window.focused = true);
  minimize = () => (seen.window.minimized = true);
  restore = () => (seen.window.minimized = false);
  isMinimized = () => seen.window.minimized === true;
}
