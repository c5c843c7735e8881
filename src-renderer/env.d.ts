/// <reference types="vite/client" />
import type { Bridge } from '../shared/api/commands.ts';

declare global {
  interface Window {
    /** Set by Electron's preload script. */
    tiptoe?: Bridge;
  }
}
