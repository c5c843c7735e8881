import { usualPoint } from '../../../shared/api/description.ts';
import { describesCell } from '../../../shared/formats/model.ts';
import { metaFacts } from '../../../shared/wording/origin.ts';
import type { Portable } from '../portable.ts';
import { distinct, envelopeNotes, knownNote, noteOn, oneLine, SAFE_NOTE, xmlText } from '../text.ts';

export interface Identity {
  id: string;
  guid: string;
  /** The sample period, in seconds. */
  period: number;
}

type Attributes = Record<string, string | number | number[] | boolean | undefined>;

/** Attributes that are empty or undefined are left out. An empty list is kept. */
function element(tag: string, attributes: Attributes, ...children: string[]): string {
  const pairs = Object.entries(attributes).filter(([, value = '']) => value !== '');
  const open = [tag, ...pairs.map(([key, value]) => `${key}="${xmlText([value].flat().join(' '))}"`)].join(
    ' ',
  );
  if (children.length === 0) return `<${open}/>`;
  return `<${open}>\n${children.join('\n').replace(/^/gm, '  ')}\n</${tag}>`;
}

/** What the inputs hold until the importer sets them. The middle of a cell's ranges may be forbidden. */
export const startsOf = (model: Portable): number[] =>
  describesCell(model)
    ? usualPoint(model.inputs)
    : model.inputs.map(({ min, max }) => ((min ?? max ?? 0) + (max ?? min ?? 0)) / 2);

/** modelDescription.xml. Reals are referred to by their place in a row, `safe` by 0 and `known` by 1. */
export function modelDescription(model: Portable, { id, guid, period }: Identity): string {
  const { inputs, outputs } = model;
  const { made, meta, exported } = model.trace;
  const channels = [...inputs, ...outputs];
  const names = distinct([...channels.map(({ name }) => oneLine(name)), 'safe', 'known']);
  const units = [...new Set(channels.flatMap(({ unit }) => (unit ? [oneLine(unit)] : [])))];
  const output = { causality: 'output', variability: 'discrete', initial: 'calculated' };
  const starts = startsOf(model);
  const variables = channels.map((channel, i) => {
    const isInput = i < inputs.length;
    return element(
      'ScalarVariable',
      {
        name: names[i],
        valueReference: i,
        // As attributes, limits would make importers reject or clip the very values that break them.
        description: noteOn(channel),
        ...(isInput ? { causality: 'input', variability: 'continuous' } : output),
      },
      element('Real', { unit: channel.unit, start: starts[i] }),
    );
  });
  const verdicts = [SAFE_NOTE, knownNote(model)].map((description, n) =>
    element(
      'ScalarVariable',
      { name: names[channels.length + n], valueReference: n, description, ...output },
      element('Boolean', {}),
    ),
  );
  const atRest = [...model.dependencies, ...verdicts.map(() => [...inputs.keys()])];
  const unknown = (j: number, knowns: number[]) =>
    element('Unknown', { index: inputs.length + j + 1, dependencies: knowns.map((input) => input + 1) });
  const root = element(
    'fmiModelDescription',
    {
      fmiVersion: '2.0',
      modelName: model.name || id,
      guid,
      description: [
        `A model with a sample period of ${period} s`,
        ...model.kinds,
        ...model.standing,
        `The data cover: ${model.covers.join('; ')}`,
        ...envelopeNotes(model),
      ]
        .map((sentence) => sentence.replace(/\.$/, ''))
        .join('. '),
      generationTool: `Tiptoe ${exported.version}`,
      // The standard has no fractions of a second.
      generationDateAndTime: exported.time.replace(/\.\d+/, ''),
      variableNamingConvention: 'flat',
    },
    element(
      'CoSimulation',
      {
        modelIdentifier: id,
        canHandleVariableCommunicationStepSize: true,
        canNotUseMemoryManagementFunctions: true,
        canGetAndSetFMUstate: true,
        canSerializeFMUstate: true,
      },
      element('SourceFiles', {}, element('File', { name: `${id}.c` })),
    ),
    ...(units.length > 0
      ? [element('UnitDefinitions', {}, ...units.map((name) => element('Unit', { name })))]
      : []),
    element('LogCategories', {}, element('Category', { name: 'logStatusError' })),
    element('DefaultExperiment', { startTime: 0, stopTime: 100 * period, stepSize: period }),
    element(
      'VendorAnnotations',
      {},
      element(
        'Tool',
        { name: 'Tiptoe' },
        element(
          'Origin',
          {},
          ...(made ? [element('Made', made)] : []),
          ...metaFacts(meta).map(([name, text]) => element('Meta', { name, text })),
        ),
      ),
    ),
    element('ModelVariables', {}, ...variables, ...verdicts),
    element(
      'ModelStructure',
      {},
      // Only a step changes an output, except in initialization, where it shows the rest at the present inputs.
      element('Outputs', {}, ...atRest.map((_, j) => unknown(j, []))),
      element('InitialUnknowns', {}, ...atRest.map((knowns, j) => unknown(j, knowns))),
    ),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
