// Small models that between them use every part of the model file, with inputs to run them on.
import { nearestLevel } from '../../shared/rig/space.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { times } from './numbers.js';

const term = (channel, lag, minus) => ({ channel, lag, ...(minus !== undefined && { minus }) });
const guard = (side, bound, priorMean = bound) => ({ side, bound, priorMean });
const channel = (name, unit) => ({ name, unit, min: -1, max: 1 });

/** A process on points scattered over `spans`, a [centre, half-width] for each term. */
function learned({ spans = [], law, family = 'matern52', signal = 1, axes, count = 60, ...process }) {
  const random = new Random(process.terms.length);
  const boxes = process.terms.map((_, f) => spans[f] ?? [0, 1]);
  const points = times(count, () => boxes.map(([centre, half]) => centre + half * random.between(-1, 1)));
  const kernel = {
    family,
    lengthScales: boxes.map(([, half]) => 2 * half),
    axes,
    signal,
    noise: signal / 100,
  };
  return { output: 0, priorMean: 0.1, guards: [], ...process, kernel, points, targets: points.map(law) };
}

const model = (outputs, processes, changes) => ({
  kind: 'tiptoe-model',
  format: 1,
  name: 'Rig',
  samplePeriodMs: 20,
  inputs: [channel('a', 'V'), channel('b')],
  outputs: outputs.map((output) => ({ name: 'y', unit: 'MPa', rest: 0.2, ...output })),
  processes: processes.map(learned),
  ...changes,
});

const terms = [term(0, 0), term(1, 1), term(1, 1, 3)];
const law = ([a, b, step]) => Math.sin(2 * a) + 0.5 * b * b + 0.3 * step;
const indicator = (side, limit) => ({
  terms,
  family: 'squaredExponential',
  indicator: { side, limit, decline: 2 },
  law: (x) => 1 - Math.exp(((side === 'max' ? 1 : -1) * (law(x) - limit)) / 2),
  priorMean: -2,
  guards: [guard('min', 0, -2)],
});

/** A linear ARX model of one output: `offset` + `slopes`·(terms − `centres`). */
const arx = ({ output, terms, slopes, offset, centres = terms.map(() => 0) }) => ({
  outputs: [output],
  terms,
  centres,
  members: [{ linear: [[...slopes, offset]], inner: [], outer: [[]], bounds: [] }],
  error: [0.01],
  noise: [0.01],
});

/** Each of `members` gives its count of states and of hidden units. State s and output s follow term s, in the main. */
function hiddenStates({ outputs, terms, members, bound = 5 }) {
  const random = new Random(members.length);
  const scattered = (height, width, size) =>
    times(height, () => times(width, () => random.between(-size, size)));
  const member = ([states, units]) => {
    const [height, width] = [states + outputs.length, states + terms.length + 1];
    const linear = scattered(height, width, 0.05);
    for (let s = 0; s < states; s++) {
      linear[s][s] += 0.7;
      linear[s][states + (s % terms.length)] += 0.3;
    }
    outputs.forEach((_, o) => (linear[states + o][o % states] += 0.9));
    const bounds = times(states, () => ({ min: -bound, max: 1.2 * bound }));
    return { linear, inner: scattered(units, width, 1), outer: scattered(height, units, 0.05), bounds };
  };
  const small = outputs.map(() => 0.01);
  return {
    outputs,
    terms,
    centres: terms.map(() => 0.05),
    members: members.map(member),
    error: small,
    noise: small,
  };
}

/** With a kernel of each family in every member. The first feeds a state too. */
function withKernels({ members, ...stateSpace }) {
  const random = new Random(5);
  const scattered = (height, width) => times(height, () => times(width, () => random.between(-1, 1)));
  const kernelsFor = ({ linear }) =>
    ['matern52', 'squaredExponential'].map((family, n) => ({
      family,
      inner: scattered(2 - n, linear[0].length),
      points: scattered(70, 2 - n),
      weights: scattered(1, 70)[0].map((weight) => weight / 20),
      into: linear.map((_, i) => (i === linear.length - 1 ? 1 : i === n ? 0.1 : 0)),
    }));
  return { ...stateSpace, members: members.map((member) => ({ ...member, kernels: kernelsFor(member) })) };
}

const AWKWARD = [
  ...[
    'p_Rail [bar]',
    '=Öl-Temp',
    'a*/b',
    '/*',
    '"""',
    "it's",
    '??/',
    'back\\',
    '</x>&',
    'int',
    'end',
    'lambda',
  ],
  ...['a b', 'a_b', 'a\nb', '-b', '%{', '%s#', '\u202e😀', '${x},`', "'=c"],
];

export const models = {
  nx: model([{ max: 0.5 }], [{ terms, law, guards: [guard('max', 0.5)] }]),
  // The second output is so slow that it is still moving when settling ends.
  narx: model(
    [{ max: 0.3 }, { name: 'z' }],
    [
      {
        output: 1,
        terms: [term(1, 0), term(2, 1), term(3, 1)],
        law: ([b, y, z]) => 0.004 * b + 0.002 * y + 0.99 * z,
        trend: [0, 0, 0.99],
      },
      {
        terms: [term(0, 0, 2), term(0, 1), term(2, 1), term(2, 1, 2), term(3, 3)],
        law: ([step, a, y, rise, z]) => 0.1 * step + 0.4 * Math.sin(2 * a) + 0.5 * y - 0.1 * rise + 0.2 * z,
        guards: [guard('max', 0.3)],
      },
    ],
  ),
  trend_in_pa: model(
    [{ unit: 'Pa', rest: 2e8, max: 2e8 + 10 }],
    [
      {
        terms: [term(2, 1), term(0, 0)],
        spans: [[2e8, 100]],
        law: ([p, a]) => 2e8 + 0.6 * (p - 2e8) + 30 * Math.sin(2 * a),
        signal: 30,
        trend: [0.5, 20],
        priorMean: 1e8,
        guards: [guard('max', 2e8 + 10, 1e8 + 10)],
      },
    ],
  ),
  // Backlash, turned axes, a term for time, and an output that needs longer to come to rest than usual.
  format_2: model(
    [{ max: 0.5 }, { name: 'z' }],
    [
      {
        terms: [...terms, term(0, 0, 0)],
        axes: [
          [0.8, 0.6, 0.1, 0],
          [-0.3, 0.9, 0, 0],
          [0.2, -0.4, 1.1, 0],
          [0, 0, 0, 1],
        ],
        law: (x) => law(x) + 0.2 * x[3],
        guards: [guard('max', 0.5)],
      },
      {
        output: 1,
        terms: [term(1, 0), term(3, 1)],
        law: ([b, z]) => 0.01 * b + 0.99 * z,
        trend: [0.01, 0.99],
      },
    ],
    { format: 2, settlingSamples: 150, inputs: [{ ...channel('a', 'V'), play: 0.15 }, channel('b')] },
  ),
  // Levels, an envelope, a disturbance and a computed output, whose texts would end a comment.
  format_3: model(
    [{ max: 0.9 }, { name: 'z */ <b>', formula: 'y -\n"b */ <b>"' }],
    [
      { terms, law, guards: [guard('max', 0.9)] },
      { output: 1, terms: [...terms, term(2, 0)], law: (x) => law(x) - x[3] },
    ],
    {
      format: 3,
      inputs: [
        { ...channel('a', 'V'), safe: 0.1 },
        { ...channel('gear'), safe: -1, levels: [-1, 0.5, 1], minHoldMs: 40 },
        { ...channel('b */ <b>'), safe: 0.3, disturbance: true },
      ],
      envelope: [
        'a *\ngear <= 0.9',
        'curve(gear, [-0.5, 0.7, 0.9], [0.4, 0.9, 0.3]) >= a',
        // The root has no value below -0.7, whatever min makes of that.
        'min(sqrt(a + 0.7), 9) + exp(-a) / 2 - log(abs(a)) >= max(a^2, 1.9)',
      ],
    },
  ),
  // The first output integrates, and the second settles to follow it.
  integrator: model(
    [{ max: 0.3 }, { name: 'z' }],
    [
      {
        terms: [term(0, 0), term(2, 1)],
        axes: [
          [1, 0],
          [0, 0],
        ],
        law: ([a, y]) => y + 0.05 * Math.sin(a),
        signal: 0.05,
        trend: [0, 1],
        priorMean: 0,
        guards: [guard('max', 0.3, 0.05)],
        integrates: true,
      },
      {
        output: 1,
        terms: [term(1, 0), term(2, 1), term(3, 1)],
        law: ([b, y, z]) => 0.1 * b + 0.3 * y + 0.5 * z,
      },
    ],
    { format: 3 },
  ),
  // The first output needs the last, and both look back. The envelope's steps stand before theirs.
  computed: model(
    [
      {
        name: 'change',
        formula: 'min(rate(load, 60), 9) - curve(b, [0, 1], [0, 2]) + rate(mean(y, 30), 20) / 50',
      },
      { name: 'y' },
      { name: 'load', formula: 'sqrt(mean((y + a / 4)^2, 130))', max: 0.8 },
    ],
    [{ output: 1, terms: [term(0, 0), term(3, 1)], law: ([a, y]) => 0.7 * Math.sin(2 * a) + 0.2 * y }],
    { format: 3, envelope: ['a + b <= 1.9'], inputs: [{ ...channel('a', 'V'), play: 0.05 }, channel('b')] },
  ),
  // The first output's process is sometimes the stricter and sometimes not. The second's is not exported.
  hidden_states: model(
    [{ max: 0.3 }, { name: 'z' }],
    [
      { terms, law: ([a]) => 0.7 * a, guards: [guard('max', 0.3)] },
      { output: 1, terms: [term(1, 0)], law: ([b]) => b },
    ],
    {
      format: 4,
      stateSpaces: [
        hiddenStates({
          outputs: [1, 0],
          terms: [term(1, 0), term(0, 1), term(0, 0, 4), term(0, 0, 0)],
          members: [
            [2, 3],
            [3, 0],
            [2, 5],
          ],
        }),
      ],
    },
  ),
  // The one state reaches both its bounds, and no process is exported.
  bounded_state: model([{}], [{ terms, law }], {
    format: 4,
    stateSpaces: [hiddenStates({ outputs: [0], terms: [term(0, 0)], members: [[1, 1]], bound: 0.6 })],
  }),
  format_5: model([{ max: 0.3 }], [{ terms, law: ([a]) => 0.7 * a, guards: [guard('max', 0.3)] }], {
    format: 5,
    stateSpaces: [
      withKernels(
        hiddenStates({
          outputs: [0],
          terms: [term(0, 0), term(1, 2)],
          members: [
            [2, 0],
            [1, 2],
          ],
        }),
      ),
    ],
  }),
  linear_in_pa: model(
    [{ unit: 'Pa', rest: 2e8, min: 2e8 - 20 }],
    [
      {
        terms: [term(2, 1), term(0, 0)],
        spans: [[2e8, 100]],
        law: ([p, a]) => 2e8 + 0.6 * (p - 2e8) + 20 * a,
        signal: 30,
        priorMean: 2e8,
        guards: [guard('min', 2e8 - 20)],
      },
    ],
    {
      format: 4,
      stateSpaces: [
        arx({
          output: 0,
          terms: [term(2, 1), term(2, 1, 3), term(0, 1), term(1, 0)],
          centres: [2e8, 0, 0, 0],
          slopes: [0.7, 0.1, 15, 2],
          offset: 2e8,
        }),
      ],
    },
  ),
  // Every kind at once, reading one another, with more points and faces than C works out at a time.
  mixed: model(
    [
      { max: 0.6 },
      { name: 'hidden' },
      { name: 'linear', min: -0.9 },
      { name: 'sum', formula: 'mean(y + hidden, 50) - linear' },
    ],
    [
      {
        count: 129,
        terms: [term(0, 0), term(1, 0), term(2, 1), term(3, 1), term(4, 2), term(0, 0, 0)],
        law: ([a, b, y, hidden, linear]) =>
          0.5 * Math.sin(2 * a) + 0.1 * b + 0.2 * (y + hidden) - 0.1 * linear,
        guards: [guard('max', 0.6)],
      },
      { output: 1, terms, law },
      { output: 2, terms, law },
      { ...indicator('min', -0.9), output: 2 },
    ],
    {
      format: 4,
      inputs: [{ ...channel('a', 'V'), play: 0.1 }, channel('b')],
      cautions: ['The inputs moved as one.'],
      stateSpaces: [
        arx({
          output: 2,
          terms: [term(4, 1), term(2, 2), term(0, 0)],
          slopes: [0.5, 0.2, 0.2],
          offset: 0.02,
        }),
        hiddenStates({
          outputs: [1],
          terms: [term(1, 0), term(2, 1)],
          members: [
            [2, 2],
            [1, 2],
          ],
        }),
      ],
    },
  ),
  paper: model(
    [{ min: -0.4, max: 0.6 }],
    [{ terms, law, family: 'squaredExponential' }, indicator('min', -0.4), indicator('max', 0.6)],
  ),
  two_sided: model(
    [{ min: -0.4, max: 0.6 }],
    [{ terms, law, guards: [guard('min', -0.4), guard('max', 0.6)] }],
  ),
  no_limit: model([{ unit: undefined }], [{ terms: [term(0, 0)], law: ([a]) => a * a }], {
    inputs: [channel('a')],
    samplePeriodMs: undefined,
  }),
  awkward: model(
    [{ name: 'safe', unit: '°C */ ??/', max: 0.5 }],
    [{ terms, law, guards: [guard('max', 0.5)] }],
    {
      name: `coding: none """ */ ]]> '\n%}\\`,
      inputs: AWKWARD.map((name) => channel(name, name)),
    },
  ),
};

/** For the targets that are slow to start. The others need no operation that these do not. */
export const variedModels = Object.entries(models).filter(
  ([name]) => !['nx', 'trend_in_pa', 'paper', 'two_sided'].includes(name),
);

/** Near the end they leave the data a little, and then far. */
export const inputsFor = ({ inputs }) =>
  times(60, (k) =>
    inputs.map((input, i) => {
      if (i === 0 && (k === 50 || k === 51)) return 1.3;
      if (i === 0 && k === 58) return 1.7;
      const value = 0.8 * Math.sin(1 + i + (0.2 + 0.13 * i) * k);
      // Every fifth row lies between levels.
      return k % 5 === 4 ? value : nearestLevel(input, value);
    }),
  );
