/**
 * What our sources need of FMI 2.0's binary interface. It stands in for the importer's fmi2Functions.h while
 * the binary is built, and is not put into the FMU.
 */
export const ABI = `#include <stddef.h>

#ifdef _WIN32
#define FMI2_Export __declspec(dllexport)
#else
#define FMI2_Export __attribute__((visibility("default")))
#endif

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
`;
