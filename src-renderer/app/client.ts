// The renderer's one way to the service.
import { ref } from 'vue';
import type { CommandName, InputOf, Outcome, ResultOf, Telemetry } from '../../shared/api/commands.ts';
import { socketBridge } from './socket-bridge.ts';

export const connected = ref(true);

export const bridge = window.tiptoe ?? socketBridge((up) => (connected.value = up));

type Arguments<Name extends CommandName> =
  Record<string, never> extends InputOf<Name> ? [input?: InputOf<Name>] : [input: InputOf<Name>];

export async function call<Name extends CommandName>(
  name: Name,
  ...[input]: Arguments<Name>
): Promise<ResultOf<Name>> {
  const outcome = JSON.parse(await bridge.call(name, JSON.stringify(input ?? {}))) as Outcome<ResultOf<Name>>;
  if ('error' in outcome) throw new Error(outcome.error);
  return outcome.result;
}

export function onTelemetry(listener: (telemetry: Telemetry) => void): void {
  bridge.listen((text) => listener(JSON.parse(text) as Telemetry));
}
