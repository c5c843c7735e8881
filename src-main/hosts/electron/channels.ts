/** Every channel between the window and the main process. */
export const CHANNELS = {
  call: 'tiptoe:call',
  pickPath: 'tiptoe:pick-path',
  telemetry: 'tiptoe:telemetry',
} as const;
