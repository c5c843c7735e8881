import type { Channel } from '../../../shared/formats/model.ts';
import { packagedTexts } from '../fmu/packaged.ts';
import type { Portable } from '../portable.ts';
import { real, rowLines, summary } from '../text.ts';
import { cMain } from './main.ts';
import { cComment, cString } from './syntax.ts';
import { tablesOf } from './tables.ts';

const operationLine = ([kind, ...spans]: number[]): string =>
  `  {${kind}, ${[0, 2, 4].map((n) => `{${spans[n]}, ${spans[n + 1]}}`).join(', ')}},`;

/** The FMU runtime's own arithmetic, less its opening remark. */
function arithmetic(id: string): string {
  const text = packagedTexts('runtime')['tiptoe-step.h'];
  return text.replace(/^.*\s+/, '').replaceAll('tiptoe_', `${id}_`);
}

/** One C99 file whose names all start with `id`. In a `header`, functions are private to each includer. */
export function cSource(model: Portable, id: string, header: boolean): string {
  const ID = id.toUpperCase();
  const { inputs, outputs, program } = model;
  const { constants, routines, work } = tablesOf(program);
  const memory = program.stateSize - program.depth * (inputs.length + outputs.length);
  const channels = (kind: string, list: Channel[]) => `${ID}_API const ${id}_channel *${id}_${kind}(void) {
  static const ${id}_channel channels[] = {
${list.map(({ name, unit = '' }) => `    {${cString(name)}, ${cString(unit)}},`).join('\n')}
  };
  return channels;
}`;
  const operations = routines.map(
    (routine, r) =>
      `static const ${id}_operation ${id}_operations${r}[] = {\n${routine.operations.map(operationLine).join('\n')}\n};`,
  );
  const usage = `
Usage:
  ${id}_state state;
  double u[${ID}_INPUTS], y[${ID}_OUTPUTS];
  ${id}_reset(&state, u);                 once: the plant has rested at u
  int safe = ${id}_step(&state, u, y);    every sample
  int known = ${id}_known(&state);        whether the data cover that sample

C99, with no heap, and ${work} doubles on the stack; link with -lm.
Include this file, or compile it. Macros that you may define first:
  ${ID}_API                the functions' linkage: "static inline" to include them anywhere, empty to link them
  ${ID}_DECLARATIONS_ONLY  leaves out the definitions, for files that link to a compiled copy
  ${ID}_MAIN               adds a main() that reads rows of inputs from stdin and prints CSV`;

  return `${cComment([...summary(model), ...usage.split('\n')])}
#ifndef ${ID}_INCLUDED
#define ${ID}_INCLUDED

#include <math.h>
#include <stdint.h>

#ifndef ${ID}_API
#define ${ID}_API${header ? ' static inline' : ''}
#endif

#define ${ID}_NAME ${cString(model.name)}
#define ${ID}_TIPTOE_VERSION ${cString(model.trace.exported.version)}
#define ${ID}_EXPORTED_AT ${cString(model.trace.exported.time)}
#define ${ID}_INPUTS ${inputs.length}
#define ${ID}_OUTPUTS ${outputs.length}
#define ${ID}_SAMPLE_PERIOD_MS ${real(model.samplePeriodMs ?? 0)} /* 0 if unknown */
#define ${ID}_ROW (${ID}_INPUTS + ${ID}_OUTPUTS)
#define ${ID}_PAST (${program.depth} * ${ID}_ROW)

#ifdef __cplusplus
extern "C" {
#endif

/* Past rows of inputs and outputs, newest first, and what else the run remembers. A copy is a snapshot. */
typedef struct { double past[${ID}_PAST], memory[${memory}]; } ${id}_state;
/* In UTF-8. */
typedef struct { const char *name, *unit; } ${id}_channel;

${ID}_API const ${id}_channel *${id}_inputs(void);
${ID}_API const ${id}_channel *${id}_outputs(void);
/* Brings the state to rest at inputs u. Takes about as long as ${Math.max(...routines.map(({ repeats }) => repeats))} of the steps below. */
${ID}_API void ${id}_reset(${id}_state *state, const double *u);
/* Advances one sample and fills y. Returns 1 if the sample is judged safe, otherwise 0. */
${ID}_API int ${id}_step(${id}_state *state, const double *u, double *y);
/* Returns 1 if the latest sample is known, otherwise 0. */
${ID}_API int ${id}_known(const ${id}_state *state);

#ifdef __cplusplus
}
#endif

#ifndef ${ID}_DECLARATIONS_ONLY

${arithmetic(id)}
static const double ${id}_constants[] = {
${rowLines(constants, '  ', ['', ','])}
};
${operations.join('\n')}
static const ${id}_routine ${id}_routines[] = {
${routines.map((routine, r) => `  {${routine.repeats}, ${routine.operations.length}, ${id}_operations${r}},`).join('\n')}
};
static const ${id}_tables ${id}_whole = {
  ${ID}_INPUTS, ${ID}_OUTPUTS, ${program.stateSize}, ${routines.length}, ${id}_constants, ${id}_routines
};
/* The state is read as one array, so this does not compile if there is a gap in it. */
typedef char ${id}_state_has_no_gap[sizeof(${id}_state) == ${program.stateSize} * sizeof(double) ? 1 : -1];

${channels('inputs', inputs)}

${channels('outputs', outputs)}

${ID}_API int ${id}_step(${id}_state *state, const double *u, double *y) {
  double work[${work}] = {0};
  return ${id}_advance(&${id}_whole, (double *)state, u, y, work);
}

${ID}_API int ${id}_known(const ${id}_state *state) {
  double work[${routines[1].work}] = {0};
  return ${id}_is_known(&${id}_whole, (const double *)state, work);
}

${ID}_API void ${id}_reset(${id}_state *state, const double *u) {
  double work[${work}] = {0};
  ${id}_come_to_rest(&${id}_whole, (double *)state, u, work);
}

#endif /* definitions */

${cMain(model, id)}
#endif
`;
}
