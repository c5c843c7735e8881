// The one way out. The window stays up, with its emergency stop, until the bench has been let go.
import { app, type BrowserWindow } from 'electron';
import { BY_HAND, UNCONFIRMED } from '../../../shared/wording/safe-state.ts';
import type { Service } from '../../service/service.ts';
import type { Dialogs } from './dialogs.ts';

const WAY_HOME =
  'The bench takes the planned way to its safe point first. The campaign can be resumed later.';
const UNSAVED = 'Set-up has changes that are in no file.';

export class Quitting {
  private question?: AbortController;
  private leaving = false;

  constructor(
    window: BrowserWindow,
    private readonly service: Service,
    private readonly dialogs: Dialogs,
  ) {
    const hold = (event: Electron.Event) => {
      event.preventDefault();
      void this.request();
    };
    window.on('close', hold);
    app.on('before-quit', hold);
  }

  /** Without asking. A run that is still going takes the planned way home. */
  async leave(): Promise<void> {
    if (this.leaving) return;
    this.leaving = true;
    this.question?.abort();
    const safe = (await this.service.stop()) || (await this.alarm());
    // The window was usable until now, so there may be a new run to end.
    const restarted = this.service.running;
    const closedSafe = (await this.service.close()) || (restarted && (await this.alarm()));
    // Unlike quit, this raises none of the events that are held back above.
    app.exit(safe && closedSafe ? 0 : 1);
  }

  private async request(): Promise<void> {
    if (this.leaving || this.question) return;
    const { running, unsaved } = this.service;
    if (!running && !unsaved) return this.leave();
    this.question = new AbortController();
    const detail = [...(running ? [WAY_HOME] : []), ...(unsaved ? [UNSAVED] : [])].join(' ');
    const choice = await this.dialogs
      .ask({
        type: 'warning',
        message: running ? 'A campaign is running. Stop it and quit?' : 'Quit without saving?',
        detail,
        buttons: running ? ['Keep running', 'Stop and quit'] : ['Keep editing', 'Discard and quit'],
        defaultId: 0,
        cancelId: 0,
        signal: this.question.signal,
      })
      .finally(() => (this.question = undefined));
    if (choice === 1) await this.leave();
  }

  /** Resolves to whether another try has made the bench safe. */
  private async alarm(): Promise<boolean> {
    console.error(`ALARM: ${UNCONFIRMED} ${BY_HAND}`);
    const choice = await this.dialogs.ask({
      type: 'error',
      message: UNCONFIRMED,
      detail: BY_HAND,
      buttons: ['Quit', 'Try again'],
      defaultId: 1,
      cancelId: 0,
    });
    return choice === 1 && ((await this.service.retrySafe()) || this.alarm());
  }
}
