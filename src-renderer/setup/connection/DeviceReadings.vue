<script setup lang="ts">
// Reads one device for as long as it is shown.
import type { Device } from '../../../shared/settings/bench/schema.ts';
import { quantity } from '../../../shared/wording/format.ts';
import { useQuery } from '../../app/query.ts';
import AccessPrompt from '../../run/AccessPrompt.vue';
import AppNotice from '../../ui/AppNotice.vue';
import type { Station } from '../draft/devices.ts';

const POLL_MS = 400;
/** All that a single-precision register holds. */
const DIGITS = 7;

const { device, station } = defineProps<{ device: Device; station: Station }>();
const { result: reading, error } = useQuery(
  'readDevice',
  () => ({ device }),
  () => POLL_MS,
);

const unitOf = (name: string) => station.channels.find(({ key }) => key === name)?.channel.unit;
</script>

<template>
  <AccessPrompt v-if="error" :bench="device" :error="error" />
  <AppNotice v-else-if="!reading" level="info" class="small">Connecting…</AppNotice>
  <template v-else>
    <AppNotice level="info" class="small">
      {{ reading.identity }}{{ reading.roundTripMs ? ` (${quantity(reading.roundTripMs, 'ms', 2)})` : '' }}
    </AppNotice>
    <table v-if="reading.channels.length > 0" class="small">
      <thead>
        <tr>
          <th>Channel</th>
          <th class="number">Raw</th>
          <th class="number">Scaled</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="{ name, raw, value } in reading.channels" :key="name">
          <th scope="row" class="clip" :title="name">{{ name }}</th>
          <td class="number raw">{{ raw }}</td>
          <td class="number raw">
            {{ value === null ? 'no reading' : quantity(value, unitOf(name), DIGITS) }}
          </td>
        </tr>
      </tbody>
    </table>
  </template>
</template>

<style scoped>
table {
  table-layout: fixed;
}
th,
td {
  padding-inline: 2px;
}
thead th {
  position: static;
}
.raw {
  white-space: normal;
  overflow-wrap: anywhere;
}
</style>
