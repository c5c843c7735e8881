import { shallowRef } from 'vue';
import { messageOf } from '../../shared/basics/errors.ts';
import { onScreen } from './wording.ts';

const CONFIRMATION_MS = 5000;

/** The latest outcome of something that the user did. A failure stays until it is dismissed. */
export const message = shallowRef<{ level: 'info' | 'warning' | 'alarm'; text: string }>();

export function report(error: unknown): void {
  message.value = { level: 'alarm', text: onScreen(messageOf(error)) };
}

export function inform(text: string): void {
  const shown = (message.value = { level: 'info', text });
  setTimeout(() => message.value === shown && (message.value = undefined), CONFIRMATION_MS);
}
