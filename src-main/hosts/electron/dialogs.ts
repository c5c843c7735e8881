// Native dialogs that neither stall the bench loop, which shares this thread, nor lock the emergency stop away.
import { BaseWindow, dialog, type BrowserWindow, type MessageBoxOptions } from 'electron';
import { access } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { PathRequest } from '../../../shared/api/commands.ts';
import { withEnding } from '../../../shared/basics/endings.ts';
import { LastFolder } from './last-folder.ts';
import { TITLE } from './window.ts';

const exists = (path: string) =>
  access(path).then(
    () => true,
    () => false,
  );

const optionsFor = ({ title, extensions }: PathRequest, defaultPath?: string) => ({
  title,
  filters: extensions?.length
    ? [{ name: extensions.map((extension) => extension.toUpperCase()).join(', '), extensions }]
    : [],
  ...(defaultPath && { defaultPath }),
});

export class Dialogs {
  private readonly lastFolder = new LastFolder();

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

  async pick(request: PathRequest): Promise<string | null> {
    const folder = await this.lastFolder.recall();
    const path = await (request.kind === 'save'
      ? this.pickToSave(request, folder ? join(folder, request.name ?? '') : request.name)
      : this.pickToOpen(request, folder));
    if (path !== null) await this.lastFolder.remember(dirname(path));
    return path;
  }

  /** The system asks before it replaces only the name as it was typed, which may lack its ending. */
  private async pickToSave(request: PathRequest, defaultPath?: string): Promise<string | null> {
    const options: Electron.SaveDialogOptions = {
      ...optionsFor(request, defaultPath),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    };
    const { canceled, filePath } = await this.show((owner) =>
      owner ? dialog.showSaveDialog(owner, options) : dialog.showSaveDialog(options),
    );
    if (canceled || !filePath) return null;
    const path = withEnding(filePath, request.extensions);
    if (path === filePath || !(await exists(path))) return path;
    const answer = await this.ask({
      type: 'warning',
      message: `${basename(path)} exists already.`,
      buttons: ['Replace', 'Choose another name'],
      defaultId: 1,
      cancelId: 1,
    });
    return answer === 0 ? path : this.pickToSave(request, path);
  }

  private async pickToOpen(request: PathRequest, defaultPath?: string): Promise<string | null> {
    const options: Electron.OpenDialogOptions = {
      ...optionsFor(request, defaultPath),
      properties: [request.kind === 'folder' ? 'openDirectory' : 'openFile'],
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
