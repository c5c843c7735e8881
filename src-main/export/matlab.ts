import { basename } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import type { Channel } from '../../shared/formats/model.ts';
import { metaFacts } from '../../shared/wording/origin.ts';
import type { Portable } from './portable.ts';
import { Listing, type Syntax } from './step/listing.ts';
import { rowsOf, type Vector } from './step/operations.ts';
import type { Program } from './step/program.ts';
import { identifierFor, real, rowLines, summary } from './text.ts';

const KEYWORDS = `break case catch classdef continue do else elseif end end_try_catch end_unwind_protect endarguments
  endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch
  endwhile for function global if otherwise parfor persistent return spmd switch try until unwind_protect
  unwind_protect_cleanup while`;
/** The arguments of the function below, and what it calls whatever the model: a file of such a name would hide them. */
const IN_USE = `double error isempty native2unicode nargin numel size uint8 zeros
  known safe state tables u y tiptoe_tables`;

/** The name of the function in `file`, which MATLAB takes from the file's. `code` is what else it will hold. */
function functionNameFor(file: string, code: string): string {
  const called = code.match(/\b[a-z]\w*(?=\()/g)?.filter((word) => !/^(v|table)\d+$/.test(word)) ?? [];
  const reserved = new Set([...`${KEYWORDS} ${IN_USE}`.split(/\s+/), ...called]);
  const name = /^([A-Za-z]\w{0,62})\.m$/.exec(basename(file))?.[1];
  if (name && !reserved.has(name)) return name;
  const cleaned = identifierFor(file);
  throw new InputError(
    `${file}: MATLAB names a function after its file, so use a letter, then up to 62 letters, digits or ` +
      `underscores, then .m, and no keyword or name that the function needs; try ` +
      `${cleaned}${reserved.has(cleaned) ? '_model' : ''}.m`,
  );
}

/** Anything beyond printable ASCII goes as bytes, since releases differ in how they decode a file. */
const text = (value: string): string =>
  /^[ -~]*$/.test(value)
    ? `'${value.replaceAll("'", "''")}'`
    : `native2unicode(uint8([${Buffer.from(value).join(' ')}]), 'UTF-8')`;

const channels = (kind: string, list: Channel[]): string =>
  `  t.info.${kind}Names = {${list.map(({ name }) => text(name)).join(', ')}};
  t.info.${kind}Units = {${list.map(({ unit = '' }) => text(unit)).join(', ')}};`;

/** Vectors are rows. MATLAB's min and max skip a NaN, and its roots and powers turn complex: 0 ./ false mends both. */
const SYNTAX: Syntax = {
  number: (value) => (value < 0 ? `(${real(value)})` : real(value)),
  table: (index) => `t.table${index + 1}`,
  operation(operation, of) {
    const { kind, length } = operation;
    const [a, b] = of;
    switch (kind) {
      case 'join':
        return `[${of.join(', ')}]`;
      case 'slice':
        return `${a}(${operation.from + 1}${length > 1 ? `:${operation.from + length}` : ''})`;
      case 'pick':
        return `${a}([${operation.places.map((place) => place + 1).join(', ')}])`;
      case 'times':
        return `${a} * ${b}`;
      case 'distances':
        return `sum((${b} - ${a}) .^ 2, 2).'`;
      case 'largest':
        return `max(${a}) + 0 / all(${a} == ${a})`;
      case 'min':
      case 'max':
        return `${kind}(${a}, ${b}) + 0 ./ (${a} == ${a} & ${b} == ${b})`;
      case 'sqrt':
      case 'log':
        return `${kind}(${a} + 0 ./ (${a} >= 0))`;
      case '^':
        return `(${a} + 0 ./ (${a} >= 0 | ${b} == fix(${b}))) .^ ${b}`;
      case 'atMost':
        return `double(${a} <= ${b})`;
      case 'when':
        return `tiptoe_when(${a}, ${b})`;
      case '+':
      case '-':
        return `${a} ${kind} ${b}`;
      case '*':
      case '/':
        return `${a} .${kind} ${b}`;
      default:
        return `${kind}(${a})`;
    }
  },
};

const WHEN = `function y = tiptoe_when(condition, x)
  y = x .* (condition ~= 0);
  y(condition == 0 & y ~= 0) = 0;
end`;

/** The local functions that the file's own calls, and the lines that fill their tables. */
function arithmetic({ step, known, rest }: Program): { functions: string; tables: string } {
  const listing = new Listing(SYNTAX);
  const define = (name: string, wanted: Record<string, Vector>) => {
    const { lines, results } = listing.of(...Object.values(wanted));
    const names = Object.keys(wanted);
    const body = [...lines, ...names.map((result, n) => `${result} = ${results[n]}`)].join(';\n  ');
    return `function [${names.join(', ')}] = tiptoe_${name}(t, u, state)\n  ${body};\nend`;
  };
  const functions = [
    define('step', { y: step.outputs, safe: step.safe, state: step.state }),
    define('known', { known }),
    ...rest.map(({ state }, n) => define(`to_rest${n + 1}`, { state })),
    WHEN,
  ];
  const tables = listing.tables.map(
    (table, index) => `  ${SYNTAX.table(index)} = [\n${rowLines(rowsOf(table), '    ', ['', ''])}\n  ];`,
  );
  return { functions: functions.join('\n\n'), tables: tables.join('\n') };
}

export function matlabSource(model: Portable, file: string): string {
  const { inputs, outputs, program } = model;
  const { functions, tables } = arithmetic(program);
  const name = functionNameFor(file, functions);
  const { exported, meta } = model.trace;
  const stages = program.rest.map(
    ({ repeats }, n) =>
      `    for k = 1:${repeats}, state = tiptoe_to_rest${n + 1}(tables, u(1, :), state); end`,
  );
  return `function [y, safe, state, known] = ${name}(u, state)
% [y, safe, state, known] = ${name}(u)         runs from rest at the first row; u and y have a row a sample
% [y, safe, state, known] = ${name}(u, state)  goes on from an earlier call, by one row or by many
% info = ${name}()                             gives the names, the units and the sample period
%
${summary(model, 1)
  .map((line) => `% ${line}`)
  .join('\n')}

  persistent tables
  if isempty(tables)
    tables = tiptoe_tables();
  end
  if nargin == 0
    y = tables.info;
    return
  end
  if isempty(u) || size(u, 2) ~= ${inputs.length}
    error('tiptoe:inputs', 'u needs a row for each sample and ${inputs.length} column(s), one for each input.');
  end
  u = double(u);
  if nargin < 2 || isempty(state)
    state = zeros(1, ${program.stateSize});
${stages.join('\n')}
  elseif numel(state) ~= ${program.stateSize}
    error('tiptoe:state', 'state must come from an earlier call, or be empty.');
  end
  y = zeros(size(u, 1), ${outputs.length});
  safe = zeros(size(u, 1), 1);
  known = safe;
  for k = 1:size(u, 1)
    [y(k, :), safe(k), state] = tiptoe_step(tables, u(k, :), state(:).');
    known(k) = tiptoe_known(tables, [], state);
  end
  safe = safe ~= 0;
  known = known ~= 0;
end

${functions}

function t = tiptoe_tables()
  t.info.name = ${text(model.name)};
  t.info.tiptoeVersion = ${text(exported.version)};
  t.info.exportedAt = ${text(exported.time)};
  t.info.meta = {${metaFacts(meta)
    .map((pair) => pair.map(text).join(', '))
    .join('; ')}};
${channels('input', inputs)}
${channels('output', outputs)}
  t.info.samplePeriodMs = ${model.samplePeriodMs ?? '[]'};
${tables}
end
`;
}
