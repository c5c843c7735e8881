/* Takes the model from the numbers that were compiled in. Returns 0, having logged why, if it cannot. */
static int load(Instance *instance, const char *guid, const char *resources) {
  const char *fault = strcmp(guid, TIPTOE_GUID)
    ? "has another GUID than modelDescription.xml"
    : read_model(&instance->model, tiptoe_numbers, sizeof tiptoe_numbers / sizeof *tiptoe_numbers);
  (void)resources;
  if (fault) blame(instance, "the built-in model", fault);
  return !fault;
}
