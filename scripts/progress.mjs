// A wait that says nothing looks like a hang. Whole lines read alike on a terminal and in a log.
const PULSE_MS = 3000;

/** Says what is being done, at once and then every few seconds with `howFar()`. Returns the function that ends this. */
export function announce(doing, howFar) {
  const began = performance.now();
  console.error(`${doing}…`);
  const pulse = setInterval(() => {
    const seconds = `${Math.round((performance.now() - began) / 1000)} s`;
    console.error(`  ${doing}: ${howFar ? `${howFar()}, ` : ''}${seconds}`);
  }, PULSE_MS).unref();
  return () => clearInterval(pulse);
}
