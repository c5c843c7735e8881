import { BrowserWindow, screen } from 'electron';
import { packageFile } from '../../paths.ts';

export const TITLE = 'Tiptoe';
const SMALLEST = [1280, 720];
const USUAL = [1440, 860];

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

/** Hidden until its page has been drawn. */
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
  window.once('ready-to-show', () => window.show());
  fitToScreen(window);
  return window;
}

export function bringForward(window: BrowserWindow): void {
  if (window.isMinimized()) window.restore();
  window.show();
  window.focus();
}
