import { BrowserWindow, screen } from 'electron';
import { packageFile } from '../../paths.ts';

export const TITLE = 'Tiptoe';
const SMALLEST = [1280, 720];
const USUAL = [1440, 860];
const HIDDEN_AT_MOST_MS = 3000;

/** Sizes are meant for the page, and the frame's share is known only once there is a window. */
function fitToScreen(window: BrowserWindow): void {
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  const [outer, inner] = [window.getSize(), window.getContentSize()];
  const framed = (page: number[]): [number, number] => [
    Math.min(page[0] + outer[0] - inner[0], width),
    Math.min(page[1] + outer[1] - inner[1], height),
  ];
  window.setMinimumSize(...framed(SMALLEST));
  window.setSize(...framed(USUAL));
  window.center();
}

/** Hidden until `loadPage`. */
export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: TITLE,
    show: false,
    webPreferences: {
      preload: packageFile('dist/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      // A window that is partly covered must still show the present reading.
      backgroundThrottling: false,
    },
  });
  // The title can carry a warning, which a reload must not wipe out.
  window.on('page-title-updated', (event) => event.preventDefault());
  fitToScreen(window);
  return window;
}

/** Shows the window once its page is drawn, is loaded, or is late. Rejects if the page cannot work. */
export async function loadPage(window: BrowserWindow, url: string): Promise<void> {
  let shown = false;
  const show = () => {
    if (!shown) window.show();
    shown = true;
  };
  // On Wayland a hidden window may never be drawn, and then this event never comes.
  window.once('ready-to-show', show);
  const late = setTimeout(show, HIDDEN_AT_MOST_MS);
  await new Promise<void>((resolve, reject) => {
    // With either of these, Electron may still count the page as loaded.
    window.webContents.once('preload-error', (_event, _path, error) => reject(error));
    window.webContents.once('did-navigate', (_event, _url, status) => {
      if (status >= 400) reject(new Error(`Its page is missing (status ${status}).`));
    });
    // Aborted means overtaken by a reload.
    window.loadURL(url).then(resolve, (error) => (error.code === 'ERR_ABORTED' ? resolve() : reject(error)));
  }).finally(() => clearTimeout(late));
  show();
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.show();
  window.focus();
}
