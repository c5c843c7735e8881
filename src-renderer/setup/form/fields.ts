// How the form's fields are described.
import type { Path } from '../../../shared/settings/problems.ts';
import { channelLabel, type Role } from '../../../shared/settings/roles.ts';
import type { DraftChannel } from '../draft/types.ts';

export interface Field {
  /** Where its value is in the draft. */
  path: Path;
  label: string;
  /** The accessible name, where the label alone would not be unique. */
  name?: string;
  /** A number, unless this, `options` or `whenOn` says otherwise. */
  kind?: 'text' | 'lags' | 'lines' | 'numbers';
  /** Makes it text that stands for a value. What `read` cannot make out, it gives back as it is, and `rule` is shown. */
  notation?: { read(text: string): unknown; write(value: unknown): string; rule?: string };
  options?: [value: string | number | boolean | undefined, label: string][];
  /** Makes it a checkbox, which puts this object at `path` or takes it away. */
  whenOn?: object;
  unit?: string;
  hint?: string;
  /** What an empty field means. */
  placeholder?: string;
  /** A correction that one press accepts. */
  offer?: { label: string; accept(): void };
  /** A button beside it, to choose the value in place of typing it. */
  chooser?: { label: string; press(): unknown };
}

export interface Column {
  title: string;
  /** In pixels. Columns without one share what is left. */
  width?: number;
}

/** Text stands as it is, and undefined leaves the cell empty. */
export type Row = (Field | string | undefined)[];

export const channelTitle = ({ name }: DraftChannel, role: Role, i: number): string =>
  name ?? channelLabel(role, i);

/** Emptied, it is still a formula: one that is missing. */
export const formulaField = (path: Path, label: string, placeholder: string): Field => ({
  path,
  label,
  placeholder,
  notation: { read: (text) => text.trim(), write: (value) => String(value ?? '') },
});

/** Makes the fields of one object, each named after its owner: "Input 1 name". */
export const fieldsUnder =
  (base: Path, owner: string) =>
  (key: string, label: string, more?: Partial<Field>): Field => ({
    path: [...base, ...key.split('.')],
    label: `${owner} ${label}`.trim(),
    ...more,
  });

export const scalingColumns: Column[] = [
  { title: 'Scale', width: 110 },
  { title: 'Offset', width: 110 },
];

export const scalingCells = (field: ReturnType<typeof fieldsUnder>, unit?: string): Row => [
  field('scale', 'scale', { unit, placeholder: '1' }),
  field('offset', 'offset', { unit, placeholder: '0' }),
];
