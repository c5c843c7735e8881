// A pump with a pressure sensor, as it really is. `has(kind)` gives the mishap of that kind that is in force, if any.
import { time } from './fake-time.js';

export const SAFE = 4;
export const MAX_STEP = 1.5;
export const pumpChannels = {
  inputs: [
    { name: 'demand', min: 0, max: 24, safe: SAFE, maxStep: MAX_STEP, lags: [0], start: { min: 2, max: 6 } },
  ],
  outputs: [{ name: 'pressure', max: 12, trip: 15, plausible: { min: -1, max: 30 } }],
};

export class Pump {
  demand = SAFE;
  on = false;
  switchedOn = 0;
  /** Every change of the demand, whatever caused it. */
  moves = [];
  watchdogMs = Infinity;
  watchdogBites = 0;
  #applied = SAFE;
  #seenAt = 0;
  #fedAt = 0;
  #readings = 0;

  /** With `cutsOff`, its watchdog drops the enable as well as the demand. */
  constructor(has, cutsOff) {
    Object.assign(this, { has, cutsOff });
  }

  /** Lets the time since the last look pass. */
  settle() {
    if (time.now - this.#fedAt > this.watchdogMs) {
      this.#move(SAFE, 'watchdog', this.#fedAt + this.watchdogMs);
      this.watchdogMs = Infinity;
      this.watchdogBites += Number(this.on);
      if (this.cutsOff) this.on = false;
    }
    if (this.has('enable drops')) this.on = false;
    // Only once it is switched off: a unit a second.
    const reach = this.has('slow ramp') && !this.on ? (time.now - this.#seenAt) / 1000 : Infinity;
    this.#applied += Math.max(-reach, Math.min(reach, this.demand - this.#applied));
    this.#seenAt = time.now;
    return this;
  }

  get applied() {
    return this.settle().#applied;
  }

  feed(watchdogMs = this.watchdogMs) {
    [this.#fedAt, this.watchdogMs] = [time.now, watchdogMs];
  }

  set(demand) {
    if (!this.has('deaf')) this.#move(demand, this.on ? 'step' : 'off', time.now);
  }

  power(on) {
    if (this.has('deaf')) return;
    this.switchedOn += Number(on && !this.on);
    if (this.on && !on) this.offAt = time.now;
    this.on = on;
  }

  /** NaN stands for the device's own way of saying that there is no value. */
  read() {
    const k = this.#readings++;
    const flicker = this.has('flicker');
    if (this.has('no value')) return NaN;
    if (this.has('broken loop')) return -5;
    if (this.has('frozen')) return 3;
    if (this.has('burst')) return 16;
    if (this.has('too high') || (flicker && k % (2 + (flicker.size % 8)) === 0)) return 13 + (k % 7) / 100;
    return (this.on ? 2 + 0.3 * this.applied : 0) + (k % 7) / 100;
  }

  #move(to, cause, at) {
    if (to !== this.demand) this.moves.push({ from: this.demand, to, cause, at });
    this.demand = to;
  }
}
