import type { Channel } from '../../shared/model.ts';
import { cMain } from './c-main.ts';
import { cComment, cString } from './c-syntax.ts';
import type { Expansion, Portable } from './portable.ts';
import { real, rowLines, summary, weightRows } from './text.ts';

function tables(expansion: Expansion, id: string, at: string): string {
  const { plus, minus, axes, lengthScales, trend, points, means } = expansion;
  const terms = plus.map(
    (slot, f) => `  {${slot}, ${minus[f]}, ${real(lengthScales[f])}, ${real(trend[f])}},`,
  );
  const roles = means.map((m) => `  {${real(m.priorMean)}, ${m.output}, ${m.sign}, ${real(m.bound)}},`);
  const turned = axes
    ? `static const double ${id}_axes${at}[] = {\n${rowLines(axes, '  ', ['', ','])}\n};\n`
    : '';
  return `${turned}static const ${id}_term ${id}_terms${at}[] = {
${terms.join('\n')}
};
static const ${id}_mean ${id}_means${at}[] = {
${roles.join('\n')}
};
static const double ${id}_points${at}[] = {
${rowLines(points, '  ', ['', ','])}
};
static const double ${id}_weights${at}[] = {
${rowLines(weightRows(expansion), '  ', ['', ','])}
};`;
}

/** One C99 file whose names all start with `id`. In a `header`, functions are private to each includer. */
export function cSource(model: Portable, id: string, header: boolean): string {
  const ID = id.toUpperCase();
  const { inputs, outputs, expansions } = model;
  const most = (count: (expansion: Expansion) => number) => Math.max(...expansions.map(count));
  const channels = (kind: string, list: Channel[]) => `${ID}_API const ${id}_channel *${id}_${kind}(void) {
  static const ${id}_channel channels[] = {
${list.map(({ name, unit = '' }) => `    {${cString(name)}, ${cString(unit)}},`).join('\n')}
  };
  return channels;
}`;
  const processes = expansions.map(({ family, plus, axes, points, means }, p) => {
    const lists = ['terms', 'means', 'points', 'weights'].map((table) => `${id}_${table}${p}`);
    return `  {${[Number(family === 'matern52'), plus.length, means.length, points.length, ...lists, axes ? `${id}_axes${p}` : 0].join(', ')}},`;
  });
  const backlash = model.plays
    ? `
  /* Backlash: an input stays where it was, as long as that is within its play of the demand. */
  static const double plays[] = {${model.plays.map(real).join(', ')}};
  for (int i = 0; i < ${ID}_INPUTS; i++) {
    if (state->past[i] < u[i] - plays[i]) window[i] = u[i] - plays[i];
    else if (state->past[i] > u[i] + plays[i]) window[i] = u[i] + plays[i];
    else if (!isnan(u[i])) window[i] = state->past[i];
  }`
    : '';
  const usage = `
Usage:
  ${id}_state state;
  double u[${ID}_INPUTS], y[${ID}_OUTPUTS];
  ${id}_reset(&state, u);                 once: the plant has rested at u
  int safe = ${id}_step(&state, u, y);    every sample

C99, with no heap; link with -lm. Include this file, or compile it. Macros that you may define first:
  ${ID}_API                the functions' linkage: "static inline" to include them anywhere, empty to link them
  ${ID}_DECLARATIONS_ONLY  leaves out the definitions, for files that link to a compiled copy
  ${ID}_MAIN               adds a main() that reads rows of inputs from stdin and prints CSV`;

  return `${cComment([...summary(model), ...usage.split('\n')])}
#ifndef ${ID}_INCLUDED
#define ${ID}_INCLUDED

#include <math.h>

#ifndef ${ID}_API
#define ${ID}_API${header ? ' static inline' : ''}
#endif

#define ${ID}_NAME ${cString(model.name)}
#define ${ID}_INPUTS ${inputs.length}
#define ${ID}_OUTPUTS ${outputs.length}
#define ${ID}_SAMPLE_PERIOD_MS ${real(model.samplePeriodMs ?? 0)} /* 0 if unknown */
#define ${ID}_ROW (${ID}_INPUTS + ${ID}_OUTPUTS)
#define ${ID}_PAST (${model.depth} * ${ID}_ROW)

#ifdef __cplusplus
extern "C" {
#endif

/* Past rows of inputs and outputs, newest first. A copy is a snapshot. */
typedef struct { double past[${ID}_PAST]; } ${id}_state;
/* In UTF-8. */
typedef struct { const char *name, *unit; } ${id}_channel;

${ID}_API const ${id}_channel *${id}_inputs(void);
${ID}_API const ${id}_channel *${id}_outputs(void);
/* Brings the state to rest at inputs u. Takes as long as ${model.settling} of the steps below. */
${ID}_API void ${id}_reset(${id}_state *state, const double *u);
/* Advances one sample and fills y. Returns 1 if the sample is judged safe, otherwise 0. */
${ID}_API int ${id}_step(${id}_state *state, const double *u, double *y);

#ifdef __cplusplus
}
#endif

#ifndef ${ID}_DECLARATIONS_ONLY

/* A regressor is window[plus] - window[minus]. */
typedef struct { int plus, minus; double length_scale, slope; } ${id}_term;
/* Predicts an output, or, if output is -1, is safe while sign * (mean - bound) <= 0. */
typedef struct { double prior; int output, sign; double bound; } ${id}_mean;
typedef struct {
  int matern, term_count, mean_count, point_count;
  const ${id}_term *terms;
  const ${id}_mean *means;
  const double *points, *weights;
  /* A row a length scale, which measures that combination of the terms. Null where each term has its own. */
  const double *axes;
} ${id}_process;

${expansions.map((expansion, p) => tables(expansion, id, String(p))).join('\n\n')}

static const ${id}_process ${id}_processes[] = {
${processes.join('\n')}
};

${channels('inputs', inputs)}

${channels('outputs', outputs)}

${ID}_API int ${id}_step(${id}_state *state, const double *u, double *y) {
  /* The present row, with zero for its outputs, and then the past. */
  double window[${ID}_ROW + ${ID}_PAST] = {0};
  int safe = 1;
  for (int i = 0; i < ${ID}_INPUTS; i++) window[i] = u[i];
  for (int i = 0; i < ${ID}_PAST; i++) window[${ID}_ROW + i] = state->past[i];${backlash}

  for (int n = 0; n < ${expansions.length}; n++) {
    const ${id}_process *p = &${id}_processes[n];
    const double *point = p->points, *weight = p->weights;
    double values[${most(({ plus }) => plus.length)}] = {0}, x[${most(({ plus }) => plus.length)}] = {0};
    double sums[${most(({ means }) => means.length)}] = {0}, trend = 0;
    for (int f = 0; f < p->term_count; f++) {
      values[f] = window[p->terms[f].plus] - window[p->terms[f].minus];
      trend += p->terms[f].slope * values[f];
    }
    for (int f = 0; f < p->term_count; f++) {
      if (!p->axes) x[f] = values[f];
      else for (int g = 0; g < p->term_count; g++) x[f] += p->axes[f * p->term_count + g] * values[g];
      x[f] /= p->terms[f].length_scale;
    }
    for (int i = 0; i < p->point_count; i++) {
      double square = 0, correlation;
      for (int f = 0; f < p->term_count; f++, point++) square += (x[f] - *point) * (x[f] - *point);
      if (p->matern) {
        const double r = sqrt(5 * square);
        correlation = (1 + r + r * r / 3) * exp(-r);
      } else {
        correlation = exp(-0.5 * square);
      }
      for (int m = 0; m < p->mean_count; m++) sums[m] += *weight++ * correlation;
    }
    for (int m = 0; m < p->mean_count; m++) {
      const ${id}_mean *mean = &p->means[m];
      const double value = mean->prior + trend + sums[m];
      if (mean->output >= 0) y[mean->output] = value;
      else if (!(mean->sign * (value - mean->bound) <= 0)) safe = 0; /* NaN is unsafe too */
    }
  }

  for (int j = 0; j < ${ID}_OUTPUTS; j++) window[${ID}_INPUTS + j] = y[j];
  for (int i = 0; i < ${ID}_PAST; i++) state->past[i] = window[i];
  return safe;
}

${ID}_API void ${id}_reset(${id}_state *state, const double *u) {
  double y[${ID}_OUTPUTS] = {${outputs.map(({ rest }) => real(rest)).join(', ')}};
  for (int i = 0; i < ${ID}_PAST; i++) {
    const int channel = i % ${ID}_ROW;
    state->past[i] = channel < ${ID}_INPUTS ? u[channel] : y[channel - ${ID}_INPUTS];
  }
  for (int k = 0; k < ${model.settling}; k++) ${id}_step(state, u, y);
  for (int i = ${ID}_ROW; i < ${ID}_PAST; i++) state->past[i] = state->past[i - ${ID}_ROW];
}

#endif /* definitions */

${cMain(model, id)}
#endif
`;
}
