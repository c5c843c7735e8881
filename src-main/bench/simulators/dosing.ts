// Caustic is dosed into a stream, runs down a pipe and into a stirred vessel, where a probe reads its concentration.
// Flows are in l/min and concentrations in g/l. The pipe is the dead time; the probe adds a lag of its own.
import type { Plant } from './plant.ts';

const SAMPLE_MINUTES = 0.1 / 60;
const STEPS_PER_SAMPLE = 10;

/** The dosing line has a pump of its own and a fixed length, so it takes this many samples whatever the stream does. */
const TRANSPORT_SAMPLES = 7;
/** At full stroke. The pump delivers little at short strokes, where its valves hardly open. */
const PUMP_FLOW = 1.6;
const STOCK = 400;
/** Litres. */
const VESSEL = 0.25;
const PROBE_LAG_MINUTES = 0.15 / 60;

const SAFE_STROKE = 35;
const SAFE_FLOW = 40;

const dosed = (stroke: number) => PUMP_FLOW * (stroke / 100) ** 1.4;

export const dosing: Plant = {
  inputs: [
    { name: 'stroke', unit: '%', min: 0, max: 100, safe: SAFE_STROKE },
    { name: 'flow', unit: 'l/min', min: 20, max: 60, safe: SAFE_FLOW },
  ],
  outputs: [{ name: 'concentration', unit: 'g/l', noise: 0.04 }],
  settle: 100,
  create() {
    const line = new Array<number>(TRANSPORT_SAMPLES).fill(dosed(SAFE_STROKE));
    let vessel = (STOCK * dosed(SAFE_STROKE)) / (SAFE_FLOW + dosed(SAFE_STROKE));
    let probe = vessel;
    const dt = SAMPLE_MINUTES / STEPS_PER_SAMPLE;
    return ([stroke, flow]) => {
      line.push(dosed(stroke));
      const arriving = line.shift()!;
      for (let step = 0; step < STEPS_PER_SAMPLE; step++) {
        vessel += (dt * (STOCK * arriving - (flow + arriving) * vessel)) / VESSEL;
        probe += (dt * (vessel - probe)) / PROBE_LAG_MINUTES;
      }
      return [probe];
    };
  },
};
