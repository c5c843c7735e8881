// Importers look up every function of the standard, including those for features that an FMU does not declare.

const REFERENCES = 'const fmi2ValueReference *';

/** Each function's parameters after the instance. */
const UNSUPPORTED: Record<string, string[]> = {
  GetDirectionalDerivative: [REFERENCES, 'size_t', REFERENCES, 'size_t', 'const fmi2Real *', 'fmi2Real *'],
  SetRealInputDerivatives: [REFERENCES, 'size_t', 'const fmi2Integer *', 'const fmi2Real *'],
  GetRealOutputDerivatives: [REFERENCES, 'size_t', 'const fmi2Integer *', 'fmi2Real *'],
  CancelStep: [],
  EnterEventMode: [],
  NewDiscreteStates: ['fmi2EventInfo *'],
  EnterContinuousTimeMode: [],
  CompletedIntegratorStep: ['fmi2Boolean', 'fmi2Boolean *', 'fmi2Boolean *'],
  SetTime: ['fmi2Real'],
  SetContinuousStates: ['const fmi2Real *', 'size_t'],
  GetDerivatives: ['fmi2Real *', 'size_t'],
  GetEventIndicators: ['fmi2Real *', 'size_t'],
  GetContinuousStates: ['fmi2Real *', 'size_t'],
  GetNominalsOfContinuousStates: ['fmi2Real *', 'size_t'],
};

function definition(name: string, types: string[], result: string): string {
  const parameters = ['fmi2Component c', ...types.map((type, i) => `${type} a${i}`.replace('* ', '*'))];
  return `FMI2_Export fmi2Status fmi2${name}(${parameters.join(', ')}) {
  ${['c', ...types.map((_, i) => `a${i}`)].map((unused) => `(void)${unused};`).join(' ')}
  return ${result};
}`;
}

/** Access to a type that has no such variables is fine for a list of none. */
const noVariables = (name: string, values: string) =>
  definition(name, [REFERENCES, 'size_t', values], `a1 ? fail(c, "fmi2${name}: no such variable") : fmi2OK`);

export const REFUSALS = [
  ...['Integer', 'String'].map((type) => noVariables(`Get${type}`, `fmi2${type} *`)),
  ...['Integer', 'String', 'Boolean'].map((type) => noVariables(`Set${type}`, `const fmi2${type} *`)),
  ...Object.entries({ '': 'Status', Integer: 'Integer', String: 'String' }).map(([kind, type]) =>
    definition(`Get${kind}Status`, ['const fmi2StatusKind', `fmi2${type} *`], 'fmi2Discard'),
  ),
  ...Object.entries(UNSUPPORTED).map(([name, types]) =>
    definition(name, types, `fail(c, "fmi2${name} is not supported")`),
  ),
].join('\n\n');
