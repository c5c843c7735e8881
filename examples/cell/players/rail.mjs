// An invented fuel rail, which all the players share. It moves on whenever it is looked at.
const RISE_MS = 250;
const WARMING_MS = 1500;

export class Rail {
  speed = 2500;
  actuation = 30;
  on = false;
  #pressure = 0.5;
  #temperature = 30;
  #seenAt = performance.now();

  /** Sets fields, after the time until now has passed with the old ones. */
  change(fields) {
    Object.assign(this.#advance(), fields);
  }

  get pressure() {
    return this.#advance().#pressure + 0.1 * (Math.random() - 0.5);
  }

  get temperature() {
    return this.#advance().#temperature + 0.4 * (Math.random() - 0.5);
  }

  #advance() {
    const ms = performance.now() - this.#seenAt;
    const delivered = this.on ? 4 + 0.26 * this.actuation * (1.35 - this.speed / 7000) : 0.5;
    this.#pressure += (delivered - this.#pressure) * (1 - Math.exp(-ms / RISE_MS));
    this.#temperature += (30 + 1.5 * this.#pressure - this.#temperature) * (1 - Math.exp(-ms / WARMING_MS));
    this.#seenAt += ms;
    return this;
  }
}

/** Calls `bite` when it has not been fed for its `ms`. With no time it sleeps. */
export function watchdog(bite, ms = 0) {
  let timer;
  return {
    ms,
    feed() {
      clearTimeout(timer);
      if (this.ms > 0) timer = setTimeout(bite, this.ms).unref();
    },
  };
}
