// The fit, validation or sweep that Models has asked for. Its end is told wherever the user is by then.
import { computed, ref } from 'vue';
import type { Outcome } from '../../shared/api/commands.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { onTelemetry } from '../app/client.ts';
import { inform, report } from '../app/messages.ts';
import { fittedRecording, job, screen, shownModel } from '../app/state.ts';
import { kept } from './kept.ts';

export interface Task {
  kind: 'fit' | 'validation' | 'sweep';
  /** A fit's recording, or else the model's id. */
  subject: string;
  /** Of the model. */
  name: string;
  /** Where its form looks for its `Ending`. */
  key: string;
}

export interface Ending<Result> {
  result?: Result;
  failure?: string;
}

/** `ended` waits for the user to come to its form, or to dismiss it. */
export const tasks = kept<{ running?: Task; ended?: Task & { failure?: string; model?: string } }>(
  'tasks',
  {},
);

/** This page waits for the answer itself. One that was reloaded meanwhile hears of it by telemetry. */
const asked = ref(false);
export const busy = computed(() => !!job.value || asked.value);

export const endingOf = <Result>(key: string) => kept<Ending<Result>>(`${key}\nending`, {});

export const endInWords = ({ kind, name, failure }: Task & { failure?: string }): string =>
  `The ${kind} of “${name}” ${failure ? `failed: ${failure}` : 'is done.'}`;

function end(outcome: Outcome<unknown>): void {
  const task = tasks.value.running;
  tasks.value = {};
  if (!task || ('result' in outcome && outcome.result === null)) return;
  const { kind, subject, key } = task;
  const [result, failure] = 'error' in outcome ? [undefined, outcome.error] : [outcome.result, undefined];
  const model = kind === 'fit' ? (result as { id: string } | undefined)?.id : subject;
  endingOf(key).value = { result, failure };
  tasks.value = { ended: { ...task, failure, model } };
  if (kind === 'fit' && model && fittedRecording.value === subject)
    [shownModel.value, fittedRecording.value] = [model, ''];
  if (screen.value !== 'models') (failure ? report : inform)(endInWords({ ...task, failure }));
}

export async function run(task: Task, work: () => Promise<unknown>): Promise<void> {
  if (busy.value) return;
  asked.value = true;
  tasks.value = { running: task };
  endingOf(task.key).value = {};
  const outcome = await work().then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  asked.value = false;
  end(outcome);
}

onTelemetry((telemetry) => {
  if (telemetry.type === 'job' && telemetry.outcome && !asked.value) end(telemetry.outcome);
});
