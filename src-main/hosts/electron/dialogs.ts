// Native dialogs that neither stall the bench loop, which shares this thread, nor lock the emergency stop away.
import { BaseWindow, dialog, type BrowserWindow, type MessageBoxOptions } from 'electron';
import type { PathRequest } from '../../../shared/api/commands.ts';
import { TITLE } from './window.ts';

export class Dialogs {
  constructor(
    private readonly window: BrowserWindow,
    private readonly running: () => boolean,
  ) {}

  /** Resolves to the index of the button. */
  async ask(question: MessageBoxOptions): Promise<number> {
    const options = { title: TITLE, noLink: true, ...question };
    const { response } = await this.show((owner) =>
      owner ? dialog.showMessageBox(owner, options) : dialog.showMessageBox(options),
    );
    return response;
  }

  async pick({ kind, title, name, extensions }: PathRequest): Promise<string | null> {
    const filters = extensions?.length
      ? [{ name: extensions.map((extension) => extension.toUpperCase()).join(', '), extensions }]
      : [];
    if (kind === 'save') {
      const options: Electron.SaveDialogOptions = {
        title,
        filters,
        ...(name && { defaultPath: name }),
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      };
      const { canceled, filePath } = await this.show((owner) =>
        owner ? dialog.showSaveDialog(owner, options) : dialog.showSaveDialog(options),
      );
      return canceled ? null : filePath || null;
    }
    const options: Electron.OpenDialogOptions = {
      title,
      filters,
      properties: [kind === 'folder' ? 'openDirectory' : 'openFile'],
    };
    const { canceled, filePaths } = await this.show((owner) =>
      owner ? dialog.showOpenDialog(owner, options) : dialog.showOpenDialog(options),
    );
    return canceled ? null : (filePaths[0] ?? null);
  }

  /** A dialog disables the window that owns it, so during a run that is never the main window. */
  private async show<Answer>(open: (owner?: BaseWindow) => Promise<Answer>): Promise<Answer> {
    if (!this.running()) return open(this.window);
    if (process.platform !== 'darwin') return open();
    // On macOS a message box without an owner holds the thread until it is answered. It gets a spare one.
    const spare = new BaseWindow({
      title: TITLE,
      width: 480,
      height: 320,
      closable: false,
      fullscreenable: false,
    });
    try {
      return await open(spare);
    } finally {
      spare.destroy();
    }
  }
}
