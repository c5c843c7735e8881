// Lists that are typed into one field.
import type { Step } from '../../../shared/settings/bench/modbus.ts';
import { readNumber, readText } from '../../ui/entries.ts';
import type { Field } from './fields.ts';

type Notation = NonNullable<Field['notation']>;

const WRITE = /^(?:(register|coil)\s+(\w+)\s*=\s*)?(\w+)$/i;

/** "6, wait 200, coil 3 = 1, 15". One value alone is a plain number. */
export const steps: Notation = {
  rule: 'Write a value, or steps such as 6, wait 200, 15',
  read(typed) {
    const text = readText(typed);
    if (text === undefined || /^\w+$/.test(text)) return readNumber(typed);
    const list: Record<string, unknown>[] = [];
    for (const part of text.split(/\s*[,;]\s*/).filter(Boolean)) {
      const pause = /^wait\s+(\d+\.?\d*)(\s*ms)?$/i.exec(part);
      const [, table, address, value] = WRITE.exec(part) ?? [];
      const place = table && {
        table: /coil/i.test(table) ? 'coil' : 'holding',
        address: readNumber(address),
      };
      if (pause && list.length > 0 && !list.at(-1)!.pauseMs) list.at(-1)!.pauseMs = Number(pause[1]);
      else if (value !== undefined && typeof readNumber(value) === 'number')
        list.push({ ...place, value: readNumber(value) });
      else return text;
    }
    return list;
  },
  write(value) {
    if (!Array.isArray(value)) return String(value ?? '');
    return (value as Step[])
      .flatMap(({ table, address, value, pauseMs }) => [
        `${address === undefined ? '' : `${table === 'coil' ? 'coil' : 'register'} ${address} = `}${value}`,
        ...(pauseMs ? [`wait ${pauseMs}`] : []),
      ])
      .join(', ');
  },
};

/** "Mode = 2; Alive = count" */
export const assignments: Notation = {
  rule: 'Write as Mode = 2; Alive = count',
  read(typed) {
    const text = readText(typed);
    const pairs = text
      ?.split(/\s*;\s*|,\s+/)
      .filter(Boolean)
      .map((part) => /^(\S+?)\s*=\s*(\S+)$/.exec(part));
    if (!pairs?.every((pair) => pair !== null)) return text;
    return Object.fromEntries(pairs.map(([, name, value]) => [name, readNumber(value)]));
  },
  write: (value) =>
    typeof value === 'object'
      ? Object.entries(value!)
          .map((pair) => pair.join(' = '))
          .join('; ')
      : String(value ?? ''),
};

/** "1; 2; 3", "1, 2, 3" or "0,5; 1,5". */
export const levels = {
  rule: 'Write two or more numbers, as in 1; 2; 3',
  read(text: string): unknown {
    const separator = [/;/, /,?\s+/].find((sign) => sign.test(text.trim())) ?? /,/;
    const values = text.split(separator).flatMap((part) => readNumber(part) ?? []);
    if (values.length === 0) return undefined;
    return values.every((value) => typeof value === 'number') ? values : text.trim();
  },
  write: (value: unknown): string => [value ?? []].flat().join('; '),
};
