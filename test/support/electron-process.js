// Loaded with --import ahead of the main bundle: puts the double in Electron's place, and acts for the test.
import { register } from 'node:module';
import { app, held, powerMonitor, seen, session } from './electron-double.js';

const double = JSON.stringify(new URL('electron-double.js', import.meta.url));
const hook = `export const resolve = (name, context, next) => next(name === 'electron' ? ${double} : name, context);`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);

const contents = () => held.window.webContents;

const actions = {
  seen: () => ({ ...seen, shortcuts: Object.keys(held.shortcuts) }),
  exposed: () => Object.keys(contents().page.tiptoe),
  bridge: (method, ...args) => contents().page.tiptoe[method](...args),
  telemetry: () => contents().page.telemetry,
  answer: (result) => held.answers[0](result),
  shortcut: (key) => held.shortcuts[key](),
  minimize: () => held.window.minimize(),
  openWindow: () => contents().openWindow({ url: 'about:blank' }),

  /** Gives whether the event was prevented. */
  emit(target, name, ...args) {
    let prevented = false;
    const emitters = {
      app,
      powerMonitor,
      window: held.window,
      page: contents(),
      session: session.defaultSession,
    };
    emitters[target].emit(name, { preventDefault: () => (prevented = true) }, ...args);
    return prevented;
  },
  /** Gives whether the item could be chosen. */
  menu(label) {
    const { enabled = true, click } = held.menu.items.find((item) => item.label === label);
    if (enabled) click();
    return enabled;
  },
  async permissions() {
    const { request, check, device } = held.permissions;
    return [await new Promise((grant) => request(contents(), 'media', grant)), check(), device()];
  },
  async fetch(url, method) {
    const response = await held.schemes.tiptoe(new Request(url, { method }));
    return { status: response.status, headers: Object.fromEntries(response.headers) };
  },
  /** Gives what each channel says to a sender that is not the application's page. */
  async sendAs(who) {
    const [sender, frame] = [contents(), contents().mainFrame];
    const { origin } = frame;
    if (who === 'other origin') frame.origin = 'tiptoe://other';
    const event = {
      'other window': { sender: {}, senderFrame: frame },
      subframe: { sender, senderFrame: { origin } },
      'lost frame': { sender, senderFrame: null },
      'other origin': { sender, senderFrame: frame },
    }[who];
    const replies = Object.keys(held.handlers).map((channel) =>
      sender.invoke(event, channel, 'live', '{}').catch(String),
    );
    frame.origin = origin;
    return Promise.all(replies);
  },
  crash() {
    contents().crashed = true;
    contents().emit('render-process-gone', {}, { reason: 'crashed' });
  },
  throw: () =>
    void setTimeout(() => {
      throw new Error('thrown by the test');
    }),
  reject: () => void Promise.reject('rejected by the test'),
};

process.on('message', async ({ id, action, args }) => {
  if (!action) return;
  try {
    process.send({ id, value: await actions[action](...args) }, () => {});
  } catch (error) {
    process.send({ id, error: error.message }, () => {});
  }
});
// Electron, unlike Node, does not end when it has nothing to do.
setInterval(() => {}, 60_000);
