import type { Channel } from '../../../shared/formats/model.ts';
import type { Portable } from '../portable.ts';
import { summary } from '../text.ts';
import { BOOL, DOUBLE, encodeModel, Graph, INT64, type Port } from './graph.ts';
import { Nodes } from './nodes.ts';

const USAGE =
  'One run is one sample. Pass next_state back as state. With reset true, state is ignored and the plant is ' +
  'taken to have rested at these inputs.';

const channels = (kind: string, list: Channel[]) => ({
  [`${kind}_names`]: JSON.stringify(list.map(({ name }) => name)),
  [`${kind}_units`]: JSON.stringify(list.map(({ unit = '' }) => unit)),
});

export function onnxFile(model: Portable): Uint8Array {
  const { inputs, outputs, program, samplePeriodMs, trace } = model;
  const { step, known, rest, stateSize } = program;
  const reals = (name: string, size = stateSize): Port => ({ name, type: DOUBLE, shape: [size] });
  const flag = (name: string, ...shape: number[]): Port => ({ name, type: BOOL, shape });
  const main = new Graph('step');
  const nodes = new Nodes(main);

  // Each stage of the run to rest is a loop that makes no turn unless `reset` is set.
  const reset = main.node('Squeeze', ['reset']);
  const rested = rest.reduce(
    (before, { repeats, state }, n) => {
      const name = `rest${n}`;
      const inner = new Graph(name);
      const [after] = nodes.add(inner, `${name}_before`, [state]);
      const body = inner.finish(
        [{ name: `${name}_turn`, type: INT64, shape: [] }, flag(`${name}_go`), reals(`${name}_before`)],
        [
          [flag(`${name}_go_on`), `${name}_go`],
          [reals(`${name}_after`), after],
        ],
      );
      return main.node('Loop', [main.integers([repeats], []), reset, before], { body });
    },
    main.reals(Array<number>(stateSize).fill(0)),
  );
  const state = main.node('Where', ['reset', rested, 'state']);
  const [y, safe, next] = nodes.add(main, state, [step.outputs, step.safe, step.state]);
  const [covered] = nodes.add(main, next, [known]);

  const graph = main.finish(
    [reals('inputs', inputs.length), reals('state'), flag('reset', 1)],
    [
      [reals('outputs', outputs.length), y],
      [flag('safe', 1), main.node('Cast', [safe], { to: BOOL })],
      [reals('next_state'), next],
      [flag('known', 1), main.node('Cast', [covered], { to: BOOL })],
    ],
  );
  return encodeModel(graph, [...summary(model), USAGE].join('\n'), {
    name: model.name,
    ...channels('input', inputs),
    ...channels('output', outputs),
    ...(samplePeriodMs && { sample_period_ms: String(samplePeriodMs) }),
    state_size: String(stateSize),
    exported_at: trace.exported.time,
    ...(trace.made && { made: JSON.stringify(trace.made) }),
    meta: JSON.stringify(trace.meta ?? {}),
  });
}
