import type { Bridge } from '../../shared/api/commands.ts';

const RECONNECT_MS = 1000;
const NO_CONNECTION = JSON.stringify({ error: 'There is no connection to Tiptoe.' });

/** `refused`: Tiptoe is there, and does not know the address's token. */
export type Connection = 'up' | 'down' | 'refused';

const isServed = () =>
  fetch('/').then(
    ({ ok }) => ok,
    () => false,
  );

/** The bridge to `tiptoe serve`. While the connection is down a command fails; it is never kept for later. */
export function socketBridge(onConnection: (state: Connection) => void): Bridge {
  const open = new Map<string, (outcome: string) => void>();
  const listeners: ((telemetry: string) => void)[] = [];
  let nextId = 0;
  let socket: WebSocket;
  let settled: Promise<unknown>;

  function connect(): void {
    // Each time anew: a new address differs only after its #, and so does not load the page again.
    const token = new URLSearchParams(location.hash.slice(1)).get('token') ?? '';
    let opened = false;
    socket = new WebSocket(`ws://${location.host}/api/${encodeURIComponent(token)}`);
    settled = new Promise((resolve) =>
      ['open', 'close'].forEach((event) => socket.addEventListener(event, resolve)),
    );
    socket.onopen = () => {
      opened = true;
      onConnection('up');
    };
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const [id, text] = [data.slice(0, data.indexOf(' ')), data.slice(data.indexOf(' ') + 1)];
      if (id === '-') return listeners.forEach((listener) => listener(text));
      open.get(id)?.(text);
      open.delete(id);
    };
    socket.onclose = async () => {
      open.forEach((answer) => answer(NO_CONNECTION));
      open.clear();
      onConnection(!opened && (await isServed()) ? 'refused' : 'down');
      setTimeout(connect, RECONNECT_MS);
    };
  }
  connect();

  return {
    listen: (listener) => void listeners.push(listener),
    async call(name, input) {
      await settled;
      if (socket.readyState !== WebSocket.OPEN) return NO_CONNECTION;
      const id = String(nextId++);
      socket.send(`${id} ${name} ${input}`);
      return new Promise((answer) => open.set(id, answer));
    },
  };
}
