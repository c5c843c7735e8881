// How late a timer may fire. On Windows a process's timers tick every 15.6 ms, unless that very process asks for better.
import { setTimeout as sleep } from 'node:timers/promises';

const COARSE_TICK_MS = 16;
/** So many timers in a row cannot all fire within one coarse tick. On a busy computer fine ones may need some trials to. */
const IN_A_ROW = 3;
const TRIALS = 10;

/** From processthreadsapi.h. */
const POWER_THROTTLING = { class: 4, version: 1, executionSpeed: 0x1, ignoreTimerResolution: 0x4 };

let lateMs = process.platform === 'win32' ? COARSE_TICK_MS : 0;

/** By how much a timer may be later than the usual millisecond. A wait that must end on time spends that much on `setImmediate`. */
export const timersLateMs = (): number => lateMs;

/** Holds until the process ends. */
async function askWindows(): Promise<void> {
  const { default: koffi } = await import('koffi');
  koffi.load('winmm.dll').func('uint32_t __stdcall timeBeginPeriod(uint32_t)')(1);
  // Windows 11 ignores that from a process with nothing on the screen, and may slow it down, unless it opts out.
  const kernel = koffi.load('kernel32.dll');
  const self: unknown = kernel.func('intptr_t __stdcall GetCurrentProcess()')();
  const set = kernel.func('int __stdcall SetProcessInformation(intptr_t, int, void *, uint32_t)');
  const { version, executionSpeed, ignoreTimerResolution } = POWER_THROTTLING;
  // Windows 10 refuses the second mask, which it does not know.
  for (const mask of [executionSpeed, executionSpeed | ignoreTimerResolution]) {
    const state = Uint32Array.of(version, mask, 0);
    set(self, POWER_THROTTLING.class, state, state.byteLength);
  }
}

/** Asks for timers of 1 ms where they are coarser, and believes only what it then measures. */
export async function sharpenTimers(): Promise<void> {
  if (lateMs === 0) return;
  // koffi is optional. Without it the timers stay as they are, which the trial shows.
  await askWindows().catch(() => {});
  for (let trial = 0; trial < TRIALS && lateMs > 0; trial++) {
    const began = performance.now();
    for (let timer = 0; timer < IN_A_ROW; timer++) await sleep(1);
    if (performance.now() - began < COARSE_TICK_MS) lateMs = 0;
  }
}
