/*
 * Gives each prefixed function its plain name as well. A static link calls the prefixed names and a shared library
 * is asked for the plain ones, and a build that defines nothing may be either. The plain names are weak, or mere
 * entries in a DLL's table, so they do not clash when several FMUs are linked together.
 */
#define QUOTED(name) #name
#define SPELT(name) QUOTED(name)

/* #name is the plain name, and SPELT(name) the prefixed one. */
#if defined __ELF__ && defined __GNUC__
#define PLAIN(name) \
  extern __typeof__(name) plain_##name __asm__(#name) __attribute__((weak, alias(SPELT(name)), visibility("default")));
#elif defined __APPLE__
/* An alias cannot be weaker than its target here, so the plain name is a jump. */
#ifdef __x86_64__
#define JUMP "jmp"
#else
#define JUMP "b"
#endif
#define PLAIN(name) \
  __asm__(".text\n.p2align 2\n.globl _" #name "\n.weak_definition _" #name "\n_" #name ": " JUMP " _" SPELT(name));
#elif defined __MINGW32__
#define PLAIN(name) __asm__(".section .drectve\n.ascii \" -export:" #name "=" SPELT(name) "\"\n.text");
#elif defined _MSC_VER && defined _WIN64
#define PLAIN(name) __pragma(comment(linker, "/export:" #name "=" SPELT(name)))
#elif defined _MSC_VER
#define PLAIN(name) __pragma(comment(linker, "/export:" #name "=_" SPELT(name)))
#else
#define PLAIN(name)
#endif

PLAIN(fmi2GetTypesPlatform) PLAIN(fmi2GetVersion) PLAIN(fmi2SetDebugLogging) PLAIN(fmi2Instantiate)
PLAIN(fmi2FreeInstance) PLAIN(fmi2SetupExperiment) PLAIN(fmi2EnterInitializationMode)
PLAIN(fmi2ExitInitializationMode) PLAIN(fmi2Terminate) PLAIN(fmi2Reset) PLAIN(fmi2GetReal) PLAIN(fmi2GetInteger)
PLAIN(fmi2GetBoolean) PLAIN(fmi2GetString) PLAIN(fmi2SetReal) PLAIN(fmi2SetInteger) PLAIN(fmi2SetBoolean)
PLAIN(fmi2SetString) PLAIN(fmi2GetFMUstate) PLAIN(fmi2SetFMUstate) PLAIN(fmi2FreeFMUstate)
PLAIN(fmi2SerializedFMUstateSize) PLAIN(fmi2SerializeFMUstate) PLAIN(fmi2DeSerializeFMUstate)
PLAIN(fmi2GetDirectionalDerivative) PLAIN(fmi2SetRealInputDerivatives) PLAIN(fmi2GetRealOutputDerivatives)
PLAIN(fmi2DoStep) PLAIN(fmi2CancelStep) PLAIN(fmi2GetStatus) PLAIN(fmi2GetRealStatus) PLAIN(fmi2GetIntegerStatus)
PLAIN(fmi2GetBooleanStatus) PLAIN(fmi2GetStringStatus) PLAIN(fmi2EnterEventMode) PLAIN(fmi2NewDiscreteStates)
PLAIN(fmi2EnterContinuousTimeMode) PLAIN(fmi2CompletedIntegratorStep) PLAIN(fmi2SetTime)
PLAIN(fmi2SetContinuousStates) PLAIN(fmi2GetDerivatives) PLAIN(fmi2GetEventIndicators) PLAIN(fmi2GetContinuousStates)
PLAIN(fmi2GetNominalsOfContinuousStates)
