/** `rig` gives its five channels' next values. */
export function largeMdf(rig: () => number[], kind: 'sorted' | 'unsorted' | 'deflated'): Iterable<Uint8Array>;
export function largeTdms(rig: () => number[], interleaved: boolean): Iterable<Uint8Array>;
