// What set-up is shown of one device, before there is a campaign, and the rules of manual mode.
import type { Input } from '../settings/campaign.ts';

/** One channel as the device has it. */
export interface Look {
  name: string;
  /** As it came over the link. */
  raw: string;
  /** Null for no measurement. */
  value: number | null;
}

export interface DeviceReading {
  /** What the device says of itself, or else how it showed that it is there. */
  identity: string;
  channels: Look[];
  roundTripMs: number;
}

/** A signal to pick, or a folder of them. */
export interface Choice {
  /** What the settings call it. */
  signal: string;
  label: string;
  detail: string;
  unit?: string;
  min?: number;
  max?: number;
  /** It has entries of its own. */
  opens?: boolean;
  /** Why it cannot be read, or written. */
  unusable?: string;
  unwritable?: string;
}

export interface Choices {
  choices: Choice[];
  /** How many more match. */
  more: number;
}

/** What only the user can give before an OPC UA server is used. */
export type Need = { address: string } & (
  | { kind: 'password'; user: string }
  | { kind: 'certificate'; fingerprint: string; subject: string; validTo: string }
);

const digitsOf = (fingerprint: string) => fingerprint.replace(/[\s:]/g, '').toUpperCase();
export const sameFingerprint = (a: string, b: string): boolean => digitsOf(a) === digitsOf(b);

export const certificateInWords = (need: Extract<Need, { kind: 'certificate' }>): string =>
  `The server at ${need.address} shows a certificate that this computer does not know: ${need.subject}, ` +
  `valid until ${need.validTo}, SHA-256 fingerprint ${need.fingerprint}.`;

/** With no step given, crossing the range by hand takes so many samples. */
const HAND_SAMPLES = 50;

/** The largest step in manual mode. */
export const manualPace = ({ min, max, maxStep, start }: Input): number =>
  Math.min(start.maxStep ?? Infinity, maxStep ?? start.maxStep ?? (max - min) / HAND_SAMPLES);

/** By input: where it has been since the latest violation, and the largest step that it took. */
export interface Visited {
  min: number;
  max: number;
  maxStep: number;
}

/** By input: `region` with one more demand, which follows `last`. */
export function widened(region: Visited[], demand: number[], last = demand): Visited[] {
  return demand.map((value, i) => {
    const { min = value, max = value, maxStep = 0 } = region[i] ?? {};
    return {
      min: Math.min(min, value),
      max: Math.max(max, value),
      maxStep: Math.max(maxStep, Math.abs(value - last[i])),
    };
  });
}
