// A motor's winding, heated by its current and cooled through the housing by a fan, in kelvin, watts and seconds.
// Copper's resistance grows as it warms. The sensor sits in the slot's insulation, so its reading goes on rising after
// the current is cut.
import type { Plant } from './plant.ts';

const SAMPLE_SECONDS = 2;
const AMBIENT = 25;

/** Ohms at the ambient temperature, for all phases, and their growth a kelvin. */
const RESISTANCE = 0.11;
const COPPER = 0.0039;
/** J/K. */
const HEAT_CAPACITY = 190;
/** W/K: in still air, and what the fan adds at full speed. */
const STILL_AIR = 2.2;
const FORCED_AIR = 5;
const SENSOR_LAG = 9;

const SAFE_CURRENT = 35;
const SAFE_FAN = 60;
/** Twenty times the slowest time constant, with the fan off and the winding near running away. */
const SETTLE = 2000;

function advance(state: { winding: number; sensor: number }, current: number, fan: number): void {
  const rise = state.winding - AMBIENT;
  // The insulation's breakdown is not modelled: the heat is capped where the supply would have tripped.
  const heat = current ** 2 * RESISTANCE * (1 + COPPER * Math.min(rise, 300));
  const cooling = (STILL_AIR + FORCED_AIR * (fan / 100) ** 0.8) * rise;
  state.winding += (SAMPLE_SECONDS * (heat - cooling)) / HEAT_CAPACITY;
  state.sensor += (SAMPLE_SECONDS * (state.winding - state.sensor)) / SENSOR_LAG;
}

const atRest = { winding: AMBIENT, sensor: AMBIENT };
for (let k = 0; k < SETTLE; k++) advance(atRest, SAFE_CURRENT, SAFE_FAN);

export const winding: Plant = {
  inputs: [
    { name: 'current', unit: 'A', min: 0, max: 80, safe: SAFE_CURRENT },
    { name: 'fan', unit: '%', min: 0, max: 100, safe: SAFE_FAN },
  ],
  outputs: [{ name: 'temperature', unit: '°C', noise: 0.15 }],
  settle: SETTLE,
  create() {
    const state = { ...atRest };
    return ([current, fan]) => {
      advance(state, current, fan);
      return [state.sensor];
    };
  },
};
