// From raw values to physical ones, by ASAM MDF's rules. Where there is no way, words say why.
import jsep from 'jsep';
import { lookup, polynomial, type Conversion } from '../binary/curves.ts';

export type Outcome = Conversion | string | undefined;

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => (a & b) >>> 0,
  '|': (a, b) => (a | b) >>> 0,
  '>>': (a, b) => Math.floor(a / 2 ** b),
  '<<': (a, b) => a * 2 ** b,
};
const { abs, sqrt, exp, log, log10, pow, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh } = Math;
const FUNCTIONS = new Map<unknown, (...values: number[]) => number>(
  Object.entries({
    abs,
    sqrt,
    exp,
    log,
    ln: log,
    log10,
    pow,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
  }),
);
const LONGEST_FORMULA = 1000;

/** Nothing of a formula is run as code: its tree is turned into the functions above. */
function compiled(expression: jsep.Expression): Conversion {
  const node = expression as jsep.CoreExpression;
  if (node.type === 'Literal' && typeof node.value === 'number') return () => node.value as number;
  if (node.type === 'Identifier' && /^x1?$/.test(node.name)) return (x) => x;
  if (node.type === 'UnaryExpression' && /^[+-]$/.test(node.operator)) {
    const inner = compiled(node.argument);
    return node.operator === '-' ? (x) => -inner(x) : inner;
  }
  if (node.type === 'BinaryExpression' && OPERATORS[node.operator]) {
    const [operate, left, right] = [OPERATORS[node.operator], compiled(node.left), compiled(node.right)];
    // -x^2 is -(x^2), where jsep binds the sign first.
    if (node.operator === '**' && node.left.type === 'UnaryExpression')
      throw new Error('a sign before a power');
    return (x) => operate(left(x), right(x));
  }
  const call = node.type === 'CallExpression' && FUNCTIONS.get(`${node.callee.name}`.replace(/^arc/, 'a'));
  if (!call) throw new Error('unknown');
  const values = node.arguments.map(compiled);
  return (x) => call(...values.map((value) => value(x)));
}

export function formula(text: string): Outcome {
  try {
    if (text.length <= LONGEST_FORMULA) return compiled(jsep(text.toLowerCase().replaceAll('^', '**')));
  } catch {
    // It is refused below.
  }
  return `the formula "${text.slice(0, 60)}", which cannot be worked out`;
}

export const linear = ([offset, factor]: number[]): Conversion => polynomial([offset, factor]);

export function rational(p: number[]): Conversion {
  const [above, below] = [polynomial([p[2], p[1], p[0]]), polynomial([p[5], p[4], p[3]])];
  return (x) => above(x) / below(x);
}

const everyOther = (values: number[], first: number) => values.filter((_, i) => i % 2 === first);

export const table = (pairs: number[], between: Parameters<typeof lookup>[2]): Conversion =>
  lookup(everyOther(pairs, 0), everyOther(pairs, 1), between);

/** The range that holds `x`, among those that begin at every `stride`th value, or else their count. A range of floats excludes its top. */
export function rangeOf(values: number[], stride: number, whole: boolean, x: number): number {
  const count = Math.floor(values.length / stride);
  for (let i = 0; i < count; i++) {
    const [low, high] = [values[i * stride], values[i * stride + 1]];
    if (x === low || (x > low && (whole ? x <= high : x < high))) return i;
  }
  return count;
}

/**
 * A table of texts keeps its raw numbers, which are states. If some of its entries scale instead, the texts mark values
 * that are none, such as "sensor fault".
 */
export function withTexts(entries: Outcome[], entryOf: (x: number) => number): Outcome {
  const problem = entries.find((entry) => typeof entry === 'string');
  if (problem || !entries.some(Boolean)) return problem;
  return (x) => (entries[entryOf(x)] as Conversion | undefined)?.(x) ?? NaN;
}

/** MDF 3's exponential and logarithmic rules, which differ in `outer`. */
export function transcendental([p1, p2, p3, p4, p5, p6, p7]: number[], outer: Conversion): Outcome {
  if (p4 === 0) return (x) => outer(((x - p7) * p6 - p3) / p1) / p2;
  return p1 === 0
    ? (x) => outer((p3 / (x - p7) - p6) / p4) / p5
    : 'a conversion whose parameters break its rule';
}
