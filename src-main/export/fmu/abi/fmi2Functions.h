/*
 * What the runtime needs of FMI 2.0's binary interface. It stands in for the importer's header of this name while
 * Tiptoe builds a binary, and is not put into the FMU.
 */
#ifndef TIPTOE_ABI
#define TIPTOE_ABI

#include <stddef.h>

typedef void *fmi2Component, *fmi2ComponentEnvironment, *fmi2FMUstate;
typedef int fmi2Integer, fmi2Boolean;
typedef unsigned fmi2ValueReference;
typedef double fmi2Real;
typedef char fmi2Byte;
typedef const char *fmi2String;

typedef enum { fmi2OK = 0, fmi2Discard = 2, fmi2Error = 3 } fmi2Status;
typedef enum { fmi2CoSimulation = 1 } fmi2Type;
typedef enum { fmi2LastSuccessfulTime = 2, fmi2Terminated = 3 } fmi2StatusKind;
typedef struct unused_event_info fmi2EventInfo;

typedef void (*fmi2CallbackLogger)(void *, const char *, fmi2Status, const char *, const char *, ...);
typedef struct {
  fmi2CallbackLogger logger;
  void (*unused[3])(void);
  void *componentEnvironment;
} fmi2CallbackFunctions;

#if !defined FMI2_FUNCTION_PREFIX || defined FMI2_OVERRIDE_FUNCTION_PREFIX

#ifdef _WIN32
#define FMI2_Export __declspec(dllexport)
#else
#define FMI2_Export __attribute__((visibility("default")))
#endif

#else

#define FMI2_Export
#define TIPTOE_JOINED(prefix, name) prefix##name
#define TIPTOE_EXPANDED(prefix, name) TIPTOE_JOINED(prefix, name)
#define TIPTOE_PREFIXED(name) TIPTOE_EXPANDED(FMI2_FUNCTION_PREFIX, name)

#define fmi2GetTypesPlatform TIPTOE_PREFIXED(fmi2GetTypesPlatform)
#define fmi2GetVersion TIPTOE_PREFIXED(fmi2GetVersion)
#define fmi2SetDebugLogging TIPTOE_PREFIXED(fmi2SetDebugLogging)
#define fmi2Instantiate TIPTOE_PREFIXED(fmi2Instantiate)
#define fmi2FreeInstance TIPTOE_PREFIXED(fmi2FreeInstance)
#define fmi2SetupExperiment TIPTOE_PREFIXED(fmi2SetupExperiment)
#define fmi2EnterInitializationMode TIPTOE_PREFIXED(fmi2EnterInitializationMode)
#define fmi2ExitInitializationMode TIPTOE_PREFIXED(fmi2ExitInitializationMode)
#define fmi2Terminate TIPTOE_PREFIXED(fmi2Terminate)
#define fmi2Reset TIPTOE_PREFIXED(fmi2Reset)
#define fmi2GetReal TIPTOE_PREFIXED(fmi2GetReal)
#define fmi2GetInteger TIPTOE_PREFIXED(fmi2GetInteger)
#define fmi2GetBoolean TIPTOE_PREFIXED(fmi2GetBoolean)
#define fmi2GetString TIPTOE_PREFIXED(fmi2GetString)
#define fmi2SetReal TIPTOE_PREFIXED(fmi2SetReal)
#define fmi2SetInteger TIPTOE_PREFIXED(fmi2SetInteger)
#define fmi2SetBoolean TIPTOE_PREFIXED(fmi2SetBoolean)
#define fmi2SetString TIPTOE_PREFIXED(fmi2SetString)
#define fmi2GetFMUstate TIPTOE_PREFIXED(fmi2GetFMUstate)
#define fmi2SetFMUstate TIPTOE_PREFIXED(fmi2SetFMUstate)
#define fmi2FreeFMUstate TIPTOE_PREFIXED(fmi2FreeFMUstate)
#define fmi2SerializedFMUstateSize TIPTOE_PREFIXED(fmi2SerializedFMUstateSize)
#define fmi2SerializeFMUstate TIPTOE_PREFIXED(fmi2SerializeFMUstate)
#define fmi2DeSerializeFMUstate TIPTOE_PREFIXED(fmi2DeSerializeFMUstate)
#define fmi2GetDirectionalDerivative TIPTOE_PREFIXED(fmi2GetDirectionalDerivative)
#define fmi2SetRealInputDerivatives TIPTOE_PREFIXED(fmi2SetRealInputDerivatives)
#define fmi2GetRealOutputDerivatives TIPTOE_PREFIXED(fmi2GetRealOutputDerivatives)
#define fmi2DoStep TIPTOE_PREFIXED(fmi2DoStep)
#define fmi2CancelStep TIPTOE_PREFIXED(fmi2CancelStep)
#define fmi2GetStatus TIPTOE_PREFIXED(fmi2GetStatus)
#define fmi2GetRealStatus TIPTOE_PREFIXED(fmi2GetRealStatus)
#define fmi2GetIntegerStatus TIPTOE_PREFIXED(fmi2GetIntegerStatus)
#define fmi2GetBooleanStatus TIPTOE_PREFIXED(fmi2GetBooleanStatus)
#define fmi2GetStringStatus TIPTOE_PREFIXED(fmi2GetStringStatus)
#define fmi2EnterEventMode TIPTOE_PREFIXED(fmi2EnterEventMode)
#define fmi2NewDiscreteStates TIPTOE_PREFIXED(fmi2NewDiscreteStates)
#define fmi2EnterContinuousTimeMode TIPTOE_PREFIXED(fmi2EnterContinuousTimeMode)
#define fmi2CompletedIntegratorStep TIPTOE_PREFIXED(fmi2CompletedIntegratorStep)
#define fmi2SetTime TIPTOE_PREFIXED(fmi2SetTime)
#define fmi2SetContinuousStates TIPTOE_PREFIXED(fmi2SetContinuousStates)
#define fmi2GetDerivatives TIPTOE_PREFIXED(fmi2GetDerivatives)
#define fmi2GetEventIndicators TIPTOE_PREFIXED(fmi2GetEventIndicators)
#define fmi2GetContinuousStates TIPTOE_PREFIXED(fmi2GetContinuousStates)
#define fmi2GetNominalsOfContinuousStates TIPTOE_PREFIXED(fmi2GetNominalsOfContinuousStates)

#endif
#endif
