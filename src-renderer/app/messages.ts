import { shallowRef } from 'vue';
import { messageOf } from '../../shared/basics/errors.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';

const CONFIRMATION_MS = 5000;

interface Message {
  level: 'info' | 'warning' | 'alarm';
  text: string;
  /** Something could not be done. What is said of a bench is no such failure, and outlasts a success. */
  failed?: true;
}

/** The latest outcome of something that the user did. A failure stays until it is dismissed or something else succeeds. */
export const message = shallowRef<Message>();

export const failure = (): Message | undefined => (message.value?.failed ? message.value : undefined);

/** Unless a newer one has taken its place. */
export function forget(shown?: Message): void {
  if (message.value === shown) message.value = undefined;
}

export function report(error: unknown): void {
  message.value = { level: 'alarm', text: onScreen(messageOf(error)), failed: true };
}

export function inform(text: string): void {
  const shown = (message.value = { level: 'info', text });
  setTimeout(() => forget(shown), CONFIRMATION_MS);
}
