// The renderer's one way to the service.
import { computed, ref } from 'vue';
import type { CommandName, InputOf, Outcome, ResultOf, Telemetry } from '../../shared/api/commands.ts';
import { failure, forget } from './messages.ts';
import { socketBridge, type Connection } from './socket-bridge.ts';

export const connection = ref<Connection>('up');
export const connected = computed(() => connection.value === 'up');

export const bridge = window.tiptoe ?? socketBridge((state) => (connection.value = state));

type Arguments<Name extends CommandName> =
  Record<string, never> extends InputOf<Name> ? [input?: InputOf<Name>] : [input: InputOf<Name>];

/** For what the user has not asked for, such as keeping a list up to date. */
export async function request<Name extends CommandName>(
  name: Name,
  ...[input]: Arguments<Name>
): Promise<ResultOf<Name>> {
  const outcome = JSON.parse(await bridge.call(name, JSON.stringify(input ?? {}))) as Outcome<ResultOf<Name>>;
  if ('error' in outcome) throw new Error(outcome.error);
  return outcome.result;
}

const ALWAYS_SENT: CommandName[] = ['emergencyStop', 'makeSafe', 'stop'];

/** The latest command, until it is answered. */
let underWay: { key: string; answer: Promise<unknown> } | undefined;
let calledSinceClick = false;

/** For what the user does. Repeated before it is answered, it is carried out once. Its success takes an earlier failure off the screen. */
export function call<Name extends CommandName>(
  name: Name,
  ...input: Arguments<Name>
): Promise<ResultOf<Name>> {
  calledSinceClick = true;
  const key = JSON.stringify([name, input]);
  if (underWay?.key === key && !ALWAYS_SENT.includes(name)) return underWay.answer as Promise<ResultOf<Name>>;
  const earlier = failure();
  const answer: Promise<ResultOf<Name>> = request(name, ...input)
    .then((result) => (forget(earlier), result))
    .finally(() => underWay?.answer === answer && (underWay = undefined));
  underWay = { key, answer };
  return answer;
}

/** Once the first click of a double click has given a command, the second presses no button: not that one, nor one that has taken its place. */
export function ignoreSecondClicks(): void {
  const onClick = (event: MouseEvent) => {
    if (event.detail <= 1) calledSinceClick = false;
    else if (calledSinceClick && (event.target as Element).closest('button')) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  window.addEventListener('click', onClick, { capture: true });
}

export function onTelemetry(listener: (telemetry: Telemetry) => void): void {
  bridge.listen((text) => listener(JSON.parse(text) as Telemetry));
}
