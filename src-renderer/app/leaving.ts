// Nothing is lost, and no bench is left unwatched, without a question. A browser asks when the page is left, and
// Electron's host when its window is closed.
import { watch } from 'vue';
import { unsaved } from '../setup/store.ts';
import { bridge, call, connected } from './client.ts';
import { running } from './state.ts';

export function guardLeaving(): void {
  // Only Electron has dialogs of its own. There a reload loses nothing, and would be refused in silence.
  if (bridge.pickPath)
    watch(unsaved, () => void call('noteUnsaved', { unsaved: unsaved.value }), { immediate: true });
  else
    window.addEventListener('beforeunload', (event) => {
      if (unsaved.value || (running.value && connected.value)) event.preventDefault();
    });
}
