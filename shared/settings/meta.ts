import * as z from 'zod';

export const META_LENGTHS = { name: 100, text: 2000 };

/** zod drops this name from a record, so it passes the checks under another. */
const [DROPPED, STAND_IN] = ['__proto__', '__proto__\0'];

const renamed = <Value>(given: Value, from: string, to: string): Value =>
  typeof given === 'object' && given && Object.hasOwn(given, from)
    ? (Object.fromEntries(
        Object.entries(given).map(([name, text]) => [name === from ? to : name, text]),
      ) as Value)
    : given;

/** Texts by name, such as `serial` and `operator`. They go into the journal, the model, the report and the exports. */
export const metaSchema = z.preprocess(
  (given) => renamed(given, DROPPED, STAND_IN),
  z
    .record(
      z.string().regex(/\S/, 'must not be empty').max(META_LENGTHS.name),
      z.string().max(META_LENGTHS.text),
    )
    .overwrite((meta) => renamed(meta, STAND_IN, DROPPED)),
);

export type Meta = z.infer<typeof metaSchema>;
