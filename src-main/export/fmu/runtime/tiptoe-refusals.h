/* Importers look up every function of the standard, including those for features that an FMU does not declare. */

/* Access to a type that has no such variables is fine for a list of none. */
#define NO_VARIABLES(name, Value) \
  FMI2_Export fmi2Status name(fmi2Component c, const fmi2ValueReference at[], size_t count, Value values[]) { \
    (void)at; (void)values; \
    return count ? fail(c, #name ": no such variable") : fmi2OK; \
  }

NO_VARIABLES(fmi2GetInteger, fmi2Integer)
NO_VARIABLES(fmi2GetString, fmi2String)
NO_VARIABLES(fmi2SetInteger, const fmi2Integer)
NO_VARIABLES(fmi2SetString, const fmi2String)
NO_VARIABLES(fmi2SetBoolean, const fmi2Boolean)

#define NO_STATUS(name, Value) \
  FMI2_Export fmi2Status name(fmi2Component c, const fmi2StatusKind kind, Value *value) { \
    (void)c; (void)kind; (void)value; \
    return fmi2Discard; \
  }

NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetStringStatus, fmi2String)

#define UNSUPPORTED(name, parameters, unused) \
  FMI2_Export fmi2Status name parameters { \
    unused; \
    return fail(c, #name " is not supported"); \
  }

UNSUPPORTED(fmi2GetDirectionalDerivative,
  (fmi2Component c, const fmi2ValueReference y[], size_t m, const fmi2ValueReference u[], size_t n, const fmi2Real du[], fmi2Real dy[]),
  ((void)y, (void)m, (void)u, (void)n, (void)du, (void)dy))
UNSUPPORTED(fmi2SetRealInputDerivatives,
  (fmi2Component c, const fmi2ValueReference at[], size_t n, const fmi2Integer orders[], const fmi2Real values[]),
  ((void)at, (void)n, (void)orders, (void)values))
UNSUPPORTED(fmi2GetRealOutputDerivatives,
  (fmi2Component c, const fmi2ValueReference at[], size_t n, const fmi2Integer orders[], fmi2Real values[]),
  ((void)at, (void)n, (void)orders, (void)values))
UNSUPPORTED(fmi2CancelStep, (fmi2Component c), (void)0)
UNSUPPORTED(fmi2EnterEventMode, (fmi2Component c), (void)0)
UNSUPPORTED(fmi2NewDiscreteStates, (fmi2Component c, fmi2EventInfo *info), (void)info)
UNSUPPORTED(fmi2EnterContinuousTimeMode, (fmi2Component c), (void)0)
UNSUPPORTED(fmi2CompletedIntegratorStep, (fmi2Component c, fmi2Boolean no_rollback, fmi2Boolean *event, fmi2Boolean *stop),
  ((void)no_rollback, (void)event, (void)stop))
UNSUPPORTED(fmi2SetTime, (fmi2Component c, fmi2Real time), (void)time)
UNSUPPORTED(fmi2SetContinuousStates, (fmi2Component c, const fmi2Real x[], size_t n), ((void)x, (void)n))
UNSUPPORTED(fmi2GetDerivatives, (fmi2Component c, fmi2Real x[], size_t n), ((void)x, (void)n))
UNSUPPORTED(fmi2GetEventIndicators, (fmi2Component c, fmi2Real x[], size_t n), ((void)x, (void)n))
UNSUPPORTED(fmi2GetContinuousStates, (fmi2Component c, fmi2Real x[], size_t n), ((void)x, (void)n))
UNSUPPORTED(fmi2GetNominalsOfContinuousStates, (fmi2Component c, fmi2Real x[], size_t n), ((void)x, (void)n))
