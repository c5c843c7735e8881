import type { Channel } from '../../shared/formats/model.ts';
import type { Portable } from './portable.ts';
import { Listing, type Syntax } from './step/listing.ts';
import { rowsOf, type Constant, type Elementwise, type Vector } from './step/operations.ts';
import type { Program } from './step/program.ts';
import { real, resultColumns, rowLines, summary } from './text.ts';

/** JSON's strings, and its lists of strings or numbers, are also Python's. */
const literal = (value: unknown): string => JSON.stringify(value);

const channels = (kind: string, list: Channel[]): string =>
  `${kind}_NAMES = ${literal(list.map(({ name }) => name))}
${kind}_UNITS = ${literal(list.map(({ unit = '' }) => unit))}`;

const FUNCTIONS: Record<Exclude<Elementwise, 'when'>, string> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '^': 'power',
  min: 'minimum',
  max: 'maximum',
  atMost: 'less_equal',
  abs: 'abs',
  sqrt: 'sqrt',
  exp: 'exp',
  log: 'log',
  tanh: 'tanh',
};

const SYNTAX: Syntax = {
  number: (value) => `[${real(value)}]`,
  table: (index) => `_TABLE${index}`,
  operation(operation, of) {
    const [a, b] = of;
    switch (operation.kind) {
      case 'join':
        return `np.concatenate([${of.join(', ')}])`;
      case 'slice':
        return `${a}[${operation.from}:${operation.from + operation.length}]`;
      case 'pick':
        return `np.take(${a}, ${literal(operation.places)})`;
      case 'times':
        return `${a} @ ${b}`;
      case 'distances':
        return `((${b} - ${a}) ** 2).sum(axis=1)`;
      case 'sum':
      case 'largest':
        return `${a}.${operation.kind === 'sum' ? 'sum' : 'max'}(keepdims=True)`;
      case 'when':
        return `np.where(${a}, ${b}, 0.0)`;
      default:
        return `np.${FUNCTIONS[operation.kind]}(${of.join(', ')})${operation.kind === 'atMost' ? '.astype(float)' : ''}`;
    }
  },
};

const table = (constant: Constant): string =>
  constant.columns
    ? `np.array([\n${rowLines(rowsOf(constant), '    ', ['[', '],'])}\n])`
    : `np.array([${constant.values.map(real).join(', ')}])`;

/** The private functions that the public ones call, and their tables. */
function arithmetic({ step, known, rest }: Program): string {
  const listing = new Listing(SYNTAX);
  const define = (head: string, ...wanted: Vector[]) => {
    const { lines, results } = listing.of(...wanted);
    const body = ['with np.errstate(all="ignore"):', ...lines].join('\n        ');
    return `def ${head}:\n    ${body}\n    return ${results.join(', ')}`;
  };
  return [
    define('_step(u, state)', step.outputs, step.safe, step.state),
    define('_known(state)', known),
    ...rest.map(({ state }, n) => define(`_to_rest${n}(u, state)`, state)),
    `_TO_REST = [${rest.map(({ repeats }, n) => `(_to_rest${n}, ${repeats})`).join(', ')}]`,
    listing.tables.map((constant, index) => `${SYNTAX.table(index)} = ${table(constant)}`).join('\n'),
  ].join('\n\n\n');
}

export const pythonSource = (model: Portable): string => `"""A model exported by Tiptoe. Needs NumPy.

    y, safe = simulate(rows)            # a row of inputs a sample, from rest
    state = rest(u)                     # or sample by sample
    y, safe, state = step(state, u)
    known(state)                        # whether the data cover that sample
    y, safe, covered = simulate(rows, with_known=True)

As a program, it takes a CSV file with a column named after each input, and prints CSV.
"""
${summary(model)
  .map((line) => `# ${line}`)
  .join('\n')}
import csv
import re
import sys

import numpy as np

NAME = ${literal(model.name)}
TIPTOE_VERSION = ${literal(model.trace.exported.version)}
EXPORTED_AT = ${literal(model.trace.exported.time)}
META = ${literal(model.trace.meta ?? {})}
${channels('INPUT', model.inputs)}
${channels('OUTPUT', model.outputs)}
SAMPLE_PERIOD_MS = ${model.samplePeriodMs ?? 'None'}


def _inputs(u):
    u = np.asarray(u, dtype=float).reshape(-1)
    if u.size != len(INPUT_NAMES):
        raise ValueError(f"expected a value for each of {INPUT_NAMES}, not {u.size} values")
    return u


def step(state, u):
    """Advances one sample. Returns the outputs, the verdict and the next state; \`state\` is not changed."""
    y, safe, state = _step(_inputs(u), np.asarray(state, dtype=float))
    return np.array(y), bool(safe[0]), state


def known(state):
    """Whether the latest sample is known: the data cover it, and all of the run that the model remembers."""
    return bool(_known(np.asarray(state, dtype=float))[0])


def rest(u):
    """The state of a plant that has rested at inputs u."""
    u, state = _inputs(u), np.zeros(${model.program.stateSize})
    for stage, repeats in _TO_REST:
        for _ in range(repeats):
            state = stage(u, state)
    return state


def simulate(rows, state=None, with_known=False):
    """A free run, from \`state\` or from rest at the first row. Returns outputs and verdicts, a row a sample."""
    y = np.empty((len(rows), len(OUTPUT_NAMES)))
    safe = np.empty(len(rows), dtype=bool)
    covered = np.empty(len(rows), dtype=bool)
    for k, u in enumerate(np.asarray(rows, dtype=float)):
        y[k], safe[k], state = step(rest(u) if state is None else state, u)
        covered[k] = known(state)
    return (y, safe, covered) if with_known else (y, safe)


def _read(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        lines = csv.DictReader(file, restval="")
        headers = lines.fieldnames or []
        # Tiptoe puts an apostrophe before a name that a spreadsheet would run as a formula.
        guarded = {header[1:]: header for header in headers if re.match(r"'[=+\\-@\\t\\r]", header)}
        known = {**guarded, **{header: header for header in headers}}
        columns = [known.get(name) or known.get(f"{name} [{unit}]", name) for name, unit in zip(INPUT_NAMES, INPUT_UNITS)]
        missing = [name for name in columns if name not in headers]
        if missing:
            raise ValueError(f"{path}: no column is named {missing[0]!r}")
        try:
            return [[float(line[name]) for name in columns] for line in lines]
        except ValueError as error:
            raise ValueError(f"{path}, line {lines.line_num}: {error}") from None


def _main(arguments):
    try:
        if len(arguments) != 2:
            raise ValueError(f"usage: python {arguments[0]} INPUTS.csv")
        y, safe, covered = simulate(_read(arguments[1]), with_known=True)
    except (OSError, ValueError) as error:
        print(error, file=sys.stderr)
        return 2
    sys.stdout.reconfigure(encoding="utf-8")
    table = csv.writer(sys.stdout, lineterminator="\\n")
    table.writerow(${literal(resultColumns(model))})
    table.writerows([*row, *map(int, verdicts)] for row, *verdicts in zip(y.tolist(), safe, covered))
    return 0


${arithmetic(model.program)}

if __name__ == "__main__":
    sys.exit(_main(sys.argv))
`;
