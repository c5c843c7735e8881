// A petrol engine's fuel rail, in mm³, MPa and seconds, with flows averaged over the pump's strokes.
//
//   feed pump → gallery with damper → metering valve → piston pump → rail → injectors, leakage
//
// The gallery is why fast moves are dangerous. While the valve is nearly shut the feed pump charges the
// damper; opened quickly, the valve passes that store on to the rail before the gallery's pressure sags.
import type { Plant } from './plant.ts';

const SAMPLE_SECONDS = 0.1;
/** Euler steps of 1 ms, under a tenth of the shortest time constant. */
const STEPS_PER_SAMPLE = 100;

/** The feed pump's pressure at no flow, MPa, and its flow at no pressure, mm³/s. */
const FEED_STALL_PRESSURE = 0.8;
const FEED_FREE_FLOW = 14_000;
/** What the gallery's damper stores, mm³/MPa. */
const DAMPER_COMPLIANCE = 3500;

/** The metering valve's time constant, s. */
const VALVE_LAG = 0.015;
/** The valve's port is a V-notch, so its area grows with the square of the travel: 1/mm³. */
const VALVE_NOTCH = 0.02;
/** The gallery pressure, MPa, at which the valve's flow is rated. */
const RATED_GALLERY_PRESSURE = 0.4;
/** What the shut valve still lets through, mm³ a stroke. */
const VALVE_BYPASS = 8;
const STROKES_PER_TURN = 4;
/** Fuel left in the cylinder, mm³. Compressing it uses up part of each stroke. */
const DEAD_VOLUME = 150;

/** The rail and its pipes, mm³. */
const RAIL_VOLUME = 10_000;
/** Petrol's bulk modulus, MPa, and its growth with pressure. */
const BULK_MODULUS = 1000;
const BULK_MODULUS_SLOPE = 10;

/** Four cylinders, four-stroke. */
const INJECTIONS_PER_TURN = 2;
/** An injector is an orifice, open for a fixed time: mm³ an injection, for each √MPa across it. */
const INJECTOR_GAIN = 13;
const CYLINDER_PRESSURE = 0.1;
/** Laminar flow past the piston and the needles, mm³/s for each MPa. */
const LEAKAGE = 125;

const SAFE_SPEED = 2500;
const SAFE_ACTUATION = 30;
/** Fifteen times the slowest time constant, the gallery's 0.2 s. */
const SETTLE = 30;

interface State {
  /** The actuation that the valve has reached, mm³. */
  valve: number;
  gallery: number;
  pressure: number;
}

function advance(state: State, speed: number, actuation: number): void {
  const dt = SAMPLE_SECONDS / STEPS_PER_SAMPLE;
  const turns = speed / 60;
  for (let step = 0; step < STEPS_PER_SAMPLE; step++) {
    const { valve, gallery, pressure } = state;
    const modulus = BULK_MODULUS + BULK_MODULUS_SLOPE * pressure;
    const intake = ((VALVE_BYPASS + VALVE_NOTCH * valve ** 2) * gallery) / RATED_GALLERY_PRESSURE;
    const delivery = STROKES_PER_TURN * turns * Math.max(0, intake - (DEAD_VOLUME * pressure) / modulus);
    const feed = FEED_FREE_FLOW * (1 - gallery / FEED_STALL_PRESSURE);
    const injection =
      INJECTIONS_PER_TURN * turns * INJECTOR_GAIN * Math.sqrt(Math.max(0, pressure - CYLINDER_PRESSURE));
    state.valve += (dt * (actuation - valve)) / VALVE_LAG;
    state.gallery += (dt * (feed - delivery)) / DAMPER_COMPLIANCE;
    state.pressure += (dt * modulus * (delivery - injection - LEAKAGE * pressure)) / RAIL_VOLUME;
  }
}

const atRest: State = { valve: SAFE_ACTUATION, gallery: RATED_GALLERY_PRESSURE, pressure: 0 };
for (let k = 0; k < 3 * SETTLE; k++) advance(atRest, SAFE_SPEED, SAFE_ACTUATION);

export const rail: Plant = {
  inputs: [
    { name: 'speed', unit: '1/min', min: 1000, max: 4000, safe: SAFE_SPEED },
    { name: 'actuation', unit: 'mm3', min: 0, max: 60, safe: SAFE_ACTUATION },
  ],
  outputs: [{ name: 'pressure', unit: 'MPa', noise: 0.1 }],
  settle: SETTLE,
  create() {
    const state = { ...atRest };
    return ([speed, actuation]) => {
      advance(state, speed, actuation);
      return [state.pressure];
    };
  },
};
