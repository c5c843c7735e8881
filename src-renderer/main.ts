import './app/no-eval.ts';
import { createApp } from 'vue';
import App from './app/App.vue';
import { ignoreSecondClicks } from './app/client.ts';
import { guardLeaving } from './app/leaving.ts';
import { report } from './app/messages.ts';
import './app/theme.css';
import './app/base.css';
import './charts/run-board.css';

const app = createApp(App);
// Whatever a click or a watcher fails with is shown, so no handler needs a catch of its own.
app.config.errorHandler = report;
window.addEventListener('unhandledrejection', ({ reason }) => report(reason));
guardLeaving();
ignoreSecondClicks();
app.mount('#app');
