// All that the page is given. It runs in the sandbox, which loads one CommonJS file and offers no Node.
import { contextBridge, ipcRenderer } from 'electron';
import type { Bridge } from '../../../shared/api/commands.ts';
import { CHANNELS } from './channels.ts';

contextBridge.exposeInMainWorld('tiptoe', {
  call: (name, input) => ipcRenderer.invoke(CHANNELS.call, name, input),
  // The event stays on this side: it leads to ipcRenderer, and so to every channel.
  listen: (listener) => void ipcRenderer.on(CHANNELS.telemetry, (_event, text: string) => listener(text)),
  pickPath: (request) => ipcRenderer.invoke(CHANNELS.pickPath, request),
} satisfies Required<Bridge>);
