/* Saving, restoring and serialising an instance's state. One binary serves many models, so a state starts with its GUID. */

static int is_own_state(const Instance *self, const void *state) {
  return state && !memcmp(state, self->guid, TIPTOE_GUID_SIZE);
}

FMI2_Export fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
  REQUIRE(state && (!*state || is_own_state(c, *state)), "fmi2GetFMUstate: not a state of this model");
  REQUIRE(*state || (*state = malloc(SELF->snapshot_size)), "fmi2GetFMUstate: no memory");
  memcpy(*state, SELF->now, SELF->snapshot_size);
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
  REQUIRE(is_own_state(c, state), "fmi2SetFMUstate: not a state of this model");
  memcpy(SELF->now, state, SELF->snapshot_size);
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
  *size = SELF->snapshot_size;
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
  REQUIRE(is_own_state(c, state) && size >= SELF->snapshot_size,
    "fmi2SerializeFMUstate: not a state of this model, or too little room");
  memcpy(bytes, state, SELF->snapshot_size);
  return fmi2OK;
}

FMI2_Export fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
  REQUIRE(size >= SELF->snapshot_size && is_own_state(c, bytes), "fmi2DeSerializeFMUstate: not a state of this model");
  REQUIRE(state && (*state = malloc(SELF->snapshot_size)), "fmi2DeSerializeFMUstate: no memory");
  memcpy(*state, bytes, SELF->snapshot_size);
  return fmi2OK;
}
