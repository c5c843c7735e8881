<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import AppField from '../ui/AppField.vue';
import SelectInput from '../ui/SelectInput.vue';
import {
  addressField,
  drivers,
  linkFields,
  serialFields,
  showingDefaults,
  simulatorFields,
} from './bench-fields.ts';
import { switchDriver } from './draft.ts';
import DraftField from './DraftField.vue';
import FieldGrid from './FieldGrid.vue';
import FormPanel from './FormPanel.vue';
import PortChoice from './PortChoice.vue';
import { draft, errorAt } from './store.ts';

const driver = computed({
  get: () => draft.value.bench.driver,
  set: (next) => switchDriver(draft.value, next),
});

// TCP has no serial format, but a mistake in it still has to be put right, and stays in view while it is.
const serial = ref(true);
watch(
  [driver, () => draft.value.bench.address],
  ([, address = '']) =>
    (serial.value = !/^tcp:/i.test(address) || serialFields(driver.value).some(({ path }) => errorAt(path))),
  { immediate: true },
);

const fields = computed(() =>
  driver.value === 'simulator'
    ? simulatorFields(draft.value)
    : showingDefaults(driver.value, [
        ...linkFields(driver.value),
        ...(serial.value ? serialFields(driver.value) : []),
      ]),
);
</script>

<template>
  <FormPanel title="Bench">
    <FieldGrid :fields="fields">
      <AppField v-slot="control" label="Driver">
        <SelectInput v-bind="control" v-model="driver" :options="drivers" />
      </AppField>
      <template v-if="driver !== 'simulator'">
        <DraftField :field="addressField" />
        <PortChoice v-model="draft.bench.address" />
      </template>
    </FieldGrid>
  </FormPanel>
</template>
