<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { driverLabels } from '../../../shared/settings/bench/devices.ts';
import { MOST_DEVICES } from '../../../shared/settings/bench/schema.ts';
import AppField from '../../ui/AppField.vue';
import SelectInput from '../../ui/SelectInput.vue';
import type { Station } from '../draft/devices.ts';
import { addDevice, removeDevice, switchDriver } from '../draft/draft.ts';
import { setAt } from '../draft/paths.ts';
import type { Driver } from '../draft/types.ts';
import DraftField from '../form/DraftField.vue';
import FieldGrid from '../form/FieldGrid.vue';
import FormPanel from '../form/FormPanel.vue';
import { mistakeAt } from '../form/marks.ts';
import { draft, stations } from '../store.ts';
import {
  addressField,
  linkFields,
  serialFields,
  showingDefaults,
  simulatorFields,
  takesSerialPort,
} from './bench-fields.ts';
import PortChoice from './PortChoice.vue';

const { station } = defineProps<{ station: Station }>();

const drivers = Object.entries(driverLabels) as [Driver, string][];
const driver = computed({
  get: () => station.device.driver,
  set: (next) => switchDriver(draft.value, next, station.k),
});
const address = computed({
  get: () => station.device.address,
  set: (next) => setAt(draft.value, [...station.path, 'address'], next),
});

// TCP has no serial format, but a mistake in it still has to be put right, and stays in view while it is.
const serial = ref(true);
watch(
  [driver, address, () => station.device.framing],
  ([, address = '', framing]) =>
    (serial.value =
      !/^tcp:/i.test(address) ||
      framing === 'rtu' ||
      serialFields(station).some(({ path }) => mistakeAt(path))),
  { immediate: true },
);

const fields = computed(() =>
  driver.value === 'simulator'
    ? simulatorFields(station)
    : showingDefaults(driver.value, [...linkFields(station), ...(serial.value ? serialFields(station) : [])]),
);
const count = computed(() => stations.value.length);
</script>

<template>
  <FormPanel :title="station.title">
    <template #tools>
      <button v-if="count > 1" class="quiet small" @click="removeDevice(draft, station.k)">
        <X /> Remove {{ station.owner.toLowerCase() }}
      </button>
      <button
        v-if="station.k === count - 1"
        class="quiet small"
        :disabled="count >= MOST_DEVICES"
        :title="count >= MOST_DEVICES ? `A bench has at most ${MOST_DEVICES} devices` : undefined"
        @click="addDevice(draft)"
      >
        <Plus /> Add a device
      </button>
    </template>
    <FieldGrid :fields="fields" :columns="5">
      <DraftField v-if="station.owner" :field="station.field('name', 'Name', { kind: 'text' })" />
      <AppField v-slot="control" label="Driver" :name="`${station.owner} Driver`.trim()">
        <SelectInput v-bind="control" v-model="driver" :options="drivers" />
      </AppField>
      <DraftField v-if="driver !== 'simulator'" :field="addressField(station)" />
      <PortChoice v-if="takesSerialPort(driver)" v-model="address" />
    </FieldGrid>
    <template v-if="station.owner && station.k === count - 1" #hint>
      Devices are armed in this order, and made safe all at once. Modbus units on one line have the same
      address.
    </template>
  </FormPanel>
</template>
