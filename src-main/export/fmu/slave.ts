import type { Portable } from '../portable.ts';
import { real } from '../text.ts';
import { startOf, type Identity } from './description.ts';
import { REFUSALS } from './refusals.ts';

/** The fmi2 functions, around the C export in model.h. */
export const slaveSource = ({ inputs }: Portable, { id, guid, period }: Identity): string => `/*
 * FMI 2.0 co-simulation of the model in model.h. Compile this file alone, with the standard's headers on the
 * include path. To link it statically, define FMI2_FUNCTION_PREFIX as ${id}_.
 *
 * A sample takes the inputs as they are when its period begins, and shows its outputs when its period ends.
 */
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"
#include "model.h"

#define MODEL_GUID "${guid}"
#define PERIOD ${real(period)}
/* In periods. Importers add up their steps, so their times miss the sample times by rounding. */
#define SLACK 1e-5

enum { INSTANTIATED, INITIALISING, STEPPING, TERMINATED };

/* All that changes, without pointers, so that saving it is a copy. */
typedef struct {
  char guid[sizeof MODEL_GUID];
  model_state lags;
  double row[MODEL_ROW], held[MODEL_INPUTS];
  double start, time, samples;
  int phase, safe, holding, stale;
} Snapshot;

typedef struct {
  Snapshot now;
  fmi2CallbackLogger logger;
  fmi2ComponentEnvironment environment;
  char name[];
} Instance;

static fmi2Status fail(fmi2Component c, const char *message) {
  const Instance *instance = c;
  if (instance && instance->logger)
    instance->logger(instance->environment, instance->name, fmi2Error, "logStatusError", message);
  return fmi2Error;
}

#define REQUIRE(condition, message) if (!c || !(condition)) return fail(c, message)
#define NOW (((Instance *)c)->now)

/* Until the first step, the plant is taken to have rested at the present inputs. */
static void settle(Snapshot *s) {
  model_state ahead;
  if (!s->stale) return;
  model_reset(&s->lags, s->row);
  ahead = s->lags;
  s->safe = model_step(&ahead, s->row, s->row + MODEL_INPUTS);
  s->stale = 0;
}

FMI2_Export const char *fmi2GetTypesPlatform(void) { return "default"; }

FMI2_Export const char *fmi2GetVersion(void) { return "2.0"; }

/* Only errors are logged, and they always are. */
FMI2_Export fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String names[]) {
  (void)on; (void)count; (void)names;
  return c ? fmi2OK : fmi2Error;
}

FMI2_Export fmi2Status fmi2Reset(fmi2Component c) {
  static const double starts[] = {${inputs.map(startOf).map(real).join(', ')}};
  if (!c) return fmi2Error;
  memset(&NOW, 0, sizeof NOW);
  memcpy(NOW.guid, MODEL_GUID, sizeof MODEL_GUID);
  memcpy(NOW.row, starts, sizeof starts);
  NOW.stale = 1;
  return fmi2OK;
}

FMI2_Export fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
    const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
  Instance *instance = name ? calloc(1, sizeof(Instance) + strlen(name) + 1) : NULL;
  (void)resources; (void)visible; (void)logging;
  if (!instance) return NULL;
  strcpy(instance->name, name);
  if (callbacks) {
    instance->logger = callbacks->logger;
    instance->environment = callbacks->componentEnvironment;
  }
  if (type != fmi2CoSimulation || !guid || strcmp(guid, MODEL_GUID)) {
    fail(instance, "fmi2Instantiate: needs co-simulation, and the GUID in modelDescription.xml");
    free(instance);
    return NULL;
  }
  fmi2Reset(instance);
  return instance;
}

FMI2_Export void fmi2FreeInstance(fmi2Component c) { free(c); }

FMI2_Export fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance,
    fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
  (void)has_tolerance; (void)tolerance; (void)has_stop; (void)stop;
  REQUIRE(NOW.phase == INSTANTIATED && isfinite(start), "fmi2SetupExperiment: too late, or no start time");
  NOW.start = NOW.time = start;
  return fmi2OK;
}

static fmi2Status leave(fmi2Component c, int phase, const char *otherwise) {
  REQUIRE(NOW.phase == phase, otherwise);
  NOW.phase++;
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
  return leave(c, INSTANTIATED, "fmi2EnterInitializationMode: needs a new or reset instance");
}

FMI2_Export fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
  return leave(c, INITIALISING, "fmi2ExitInitializationMode: not in initialization mode");
}

FMI2_Export fmi2Status fmi2Terminate(fmi2Component c) { return leave(c, STEPPING, "fmi2Terminate: not running"); }

FMI2_Export fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference at[], size_t count, const fmi2Real values[]) {
  for (size_t i = 0; i < count; i++) {
    REQUIRE(at[i] < MODEL_INPUTS, "fmi2SetReal: no such input");
    REQUIRE(isfinite(values[i]), "fmi2SetReal: an input must be finite");
    NOW.row[at[i]] = values[i];
    NOW.stale = NOW.samples == 0 && !NOW.holding;
  }
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference at[], size_t count, fmi2Real values[]) {
  for (size_t i = 0; i < count; i++) {
    REQUIRE(at[i] < MODEL_ROW, "fmi2GetReal: no such variable");
    settle(&NOW);
    values[i] = NOW.row[at[i]];
  }
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference at[], size_t count, fmi2Boolean values[]) {
  for (size_t i = 0; i < count; i++) {
    REQUIRE(at[i] == 0, "fmi2GetBoolean: no such variable");
    settle(&NOW);
    values[i] = NOW.safe;
  }
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real size, fmi2Boolean no_rollback) {
  double end;
  (void)no_rollback;
  REQUIRE(NOW.phase == STEPPING, "fmi2DoStep: not running");
  REQUIRE(size >= 0 && isfinite(time + size), "fmi2DoStep: needs a finite time, and a step that is not negative");
  settle(&NOW);
  NOW.time = time + size;
  end = (NOW.time - NOW.start) / PERIOD;
  while (NOW.samples < end - SLACK) {
    if (!NOW.holding) memcpy(NOW.held, NOW.row, sizeof NOW.held);
    NOW.holding = NOW.samples + 1 > end + SLACK;
    if (NOW.holding) break;
    NOW.safe = model_step(&NOW.lags, NOW.held, NOW.row + MODEL_INPUTS);
    NOW.samples++;
  }
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
  if (!c || kind != fmi2LastSuccessfulTime) return fmi2Discard;
  *value = NOW.time;
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
  if (!c || kind != fmi2Terminated) return fmi2Discard;
  *value = 0;
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
  REQUIRE(state && (*state || (*state = malloc(sizeof NOW))), "fmi2GetFMUstate: no memory");
  memcpy(*state, &NOW, sizeof NOW);
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
  REQUIRE(state, "fmi2SetFMUstate: no state");
  memcpy(&NOW, state, sizeof NOW);
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
  (void)c;
  if (state) {
    free(*state);
    *state = NULL;
  }
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
  REQUIRE(state && size, "fmi2SerializedFMUstateSize: no state");
  *size = sizeof NOW;
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
  REQUIRE(state && size >= sizeof NOW, "fmi2SerializeFMUstate: no state, or too little room");
  memcpy(bytes, state, sizeof NOW);
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
  REQUIRE(size >= sizeof NOW && !memcmp(bytes, MODEL_GUID, sizeof MODEL_GUID),
    "fmi2DeSerializeFMUstate: not a state of this model");
  REQUIRE(state && (*state = malloc(sizeof NOW)), "fmi2DeSerializeFMUstate: no memory");
  memcpy(*state, bytes, sizeof NOW);
  return fmi2OK;
}

${REFUSALS}
`;
