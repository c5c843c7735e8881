// NI's scales for sensors: from a voltage to a temperature or a strain.
import thermocouple from 'thermocouple-converter';
import type { Conversion } from '../binary/curves.ts';

/** A scale's parameter by its name. Throws if there is none, and no `otherwise`. */
export type Parameter = (name: string, otherwise?: number) => number;

const THERMOCOUPLES: Record<number, string> = {
  10047: 'b',
  10055: 'e',
  10072: 'j',
  10073: 'k',
  10077: 'n',
  10082: 'r',
  10085: 's',
  10086: 't',
};
const BY_CURRENT = 10134;

/** Between µV and °C. An open thermocouple is out of range, and has no value. */
export function thermocoupleScale(p: Parameter): Conversion {
  const type = THERMOCOUPLES[p('Thermocouple_Type', 10072)];
  if (!type) throw new Error('its type is unknown');
  const toVoltage = p('Scaling_Direction', 0) === 1;
  return (x) => {
    try {
      return toVoltage
        ? 1000 * thermocouple.convert(x, { type, input: 'degc' })
        : thermocouple.convert(x / 1000, { type, input: 'mv' });
    } catch {
      return NaN;
    }
  };
}

/** The resistance of the leads that a measurement includes. */
function leadsOf(p: Parameter, byCurrent: boolean): number {
  const wires = p('Resistance_Configuration');
  return p('Lead_Wire_Resistance') * (wires === 3 ? 1 : wires === 2 && byCurrent ? 2 : 0);
}

/** Inverts the Callendar–Van Dusen equation by Newton's method. */
export function rtdScale(p: Parameter): Conversion {
  const [a, b, c, nominal, current] = ['A', 'B', 'C', 'R0_Nominal_Resistance', 'Current_Excitation'].map(
    (name) => p(name),
  );
  const leads = leadsOf(p, true);
  return (voltage) => {
    const rise = (voltage / current - leads) / nominal - 1;
    const cold = rise < 0 ? c : 0;
    let t = rise / a;
    for (let round = 0; round < 8; round++)
      t -=
        (a * t + b * t * t + cold * (t - 100) * t ** 3 - rise) /
        (a + 2 * b * t + cold * (4 * t - 300) * t * t);
    return t;
  };
}

/** The Steinhart–Hart equation. */
export function thermistorScale(p: Parameter): Conversion {
  const [a, b, c, excitation, offset] = ['A', 'B', 'C', 'Excitation_Value', 'Temperature_Offset'].map(
    (name) => p(name),
  );
  const byCurrent = p('Excitation_Type') === BY_CURRENT;
  const [leads, reference] = [leadsOf(p, byCurrent), p('R1_Reference_Resistance', NaN)];
  return (voltage) => {
    const log = Math.log(
      (byCurrent ? voltage / excitation : (reference * voltage) / (excitation - voltage)) - leads,
    );
    return 1 / (a + b * log + c * log ** 3) - offset;
  };
}

/** A Wheatstone bridge. Each wiring gives the strain as -k·r / (G·(1 + m·r)), where r is the bridge's voltage over its supply. */
export function strainScale(p: Parameter): Conversion {
  const [nu, factor, supply, rest] = [
    'Poisson_Ratio',
    'Gage_Factor',
    'Voltage_Excitation',
    'Initial_Bridge_Voltage',
  ].map((name) => p(name));
  const leads = 1 + p('Lead_Wire_Resistance') / p('Gage_Resistance');
  const wirings: Record<number, [k: number, m: number]> = {
    10183: [1, 0],
    10184: [2 / (1 + nu), 0],
    10185: [2 / (1 + nu), (1 - nu) / (1 + nu)],
    10188: [(4 * leads) / (1 + nu), (2 * (1 - nu)) / (1 + nu)],
    10189: [2 * leads, 0],
    10271: [4 * leads, 2],
    10272: [4 * leads, 2],
  };
  const [wiring, gain] = [wirings[p('Configuration')], p('Bridge_Shunt_Calibration_Gain_Adjustment', 1)];
  if (!wiring) throw new Error('its bridge is unknown');
  return (voltage) => {
    const r = (voltage - rest) / supply;
    return (-gain * wiring[0] * r) / (factor * (1 + wiring[1] * r));
  };
}
