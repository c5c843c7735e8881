import { app, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import { EMERGENCY_KEY } from '../../../shared/api/commands.ts';
import type { Activity } from '../../service/runs.ts';
import type { Service } from '../../service/service.ts';

/** By the names that the renderer knows them under, in the order of their keys. */
const SCREENS = {
  campaigns: 'Campaigns',
  setup: 'Set-up',
  live: 'Live',
  review: 'Review',
  models: 'Models',
  study: 'Study',
};

const RUN_COMMANDS = { pause: 'Pause', continue: 'Continue', stop: 'Stop' };

const separator: Item = { type: 'separator' };

/** Returns the function to call when the activity changes. */
export function installMenu(service: Service): (activity: Activity) => void {
  const screens = Object.entries(SCREENS).map(([screen, label], i): Item => ({
    label,
    accelerator: i < 9 ? `CmdOrCtrl+${i + 1}` : undefined,
    click: () => service.publish({ type: 'navigate', screen }),
  }));
  const commands = Object.entries(RUN_COMMANDS).map(([id, label]): Item => ({
    id,
    label,
    enabled: false,
    click: () => void service.call(id, '{}'),
  }));
  const menu = Menu.buildFromTemplate([
    { role: process.platform === 'darwin' ? 'appMenu' : 'fileMenu' },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        ...screens,
        separator,
        { role: 'reload' },
        { role: 'toggleDevTools', visible: !app.isPackaged, enabled: !app.isPackaged },
        separator,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    {
      label: '&Run',
      submenu: [
        ...commands,
        separator,
        { label: 'Emergency stop', accelerator: EMERGENCY_KEY, click: () => service.emergencyStop() },
      ],
    },
    { role: 'windowMenu' },
  ]);
  Menu.setApplicationMenu(menu);
  return (activity) => {
    for (const id in RUN_COMMANDS) menu.getMenuItemById(id)!.enabled = activity !== 'idle';
  };
}
