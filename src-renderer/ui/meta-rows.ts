// A campaign's or a model's `meta`, which the screens call labels, in the shape that a form can edit.
import type { Meta } from '../../shared/settings/meta.ts';

export interface MetaRow {
  name: string;
  text: string;
}

export const rowsOf = (meta: Meta = {}): MetaRow[] =>
  Object.entries(meta).map(([name, text]) => ({ name, text }));

const filled = (rows: MetaRow[]) => rows.filter(({ name, text }) => name.trim() || text);

export const metaOf = (rows: MetaRow[]): Meta | undefined =>
  filled(rows).length > 0
    ? Object.fromEntries(filled(rows).map(({ name, text }) => [name, text]))
    : undefined;

/** The first row whose text would be lost, and why. */
export function problemIn(rows: MetaRow[]): { row: MetaRow; message: string } | undefined {
  const row = filled(rows).find(
    (one, k, all) => !one.name.trim() || all.findIndex(({ name }) => name === one.name) < k,
  );
  return (
    row && { row, message: row.name.trim() ? `Two labels are named “${row.name}”.` : 'A label needs a name.' }
  );
}
