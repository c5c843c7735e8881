<script setup lang="ts">
// Searches a device's A2L or DBC file, or browses its server.
import { ChevronRight, CornerLeftUp } from '@lucide/vue';
import { refDebounced } from '@vueuse/core';
import { computed, ref, shallowRef } from 'vue';
import type { Choice } from '../../../shared/api/commissioning.ts';
import { limitsText } from '../../../shared/wording/words.ts';
import { useQuery } from '../../app/query.ts';
import AccessPrompt from '../../run/AccessPrompt.vue';
import AppDialog from '../../ui/AppDialog.vue';
import AppNotice from '../../ui/AppNotice.vue';
import { standInsOf } from '../draft/defaults.ts';
import { deviceSoFar, type Station } from '../draft/devices.ts';
import type { Picking } from './signal-rows.ts';

const MOST_ROWS = 200;

const { station, picking } = defineProps<{ station: Station; picking: Picking }>();
const emit = defineEmits<{ close: [] }>();

const { driver, a2l, dbc } = station.device;
const browsing = driver === 'opcua';
// A file can be searched before the device's address is known.
const source = browsing ? station.device : { driver, ...standInsOf(driver), a2l, dbc };
const { device } = deviceSoFar({ ...station, device: source, channels: [] });

const typed = ref('');
const search = refDebounced(typed, 150);
const trail = shallowRef<Choice[]>([]);
const { result, error, busy, refresh } = useQuery(
  'listSignals',
  () => device && { device, search: browsing ? '' : search.value, under: trail.value.at(-1)?.signal ?? '' },
);
const matches = computed(() =>
  (result.value?.choices ?? []).filter(
    ({ label }) => !browsing || label.toLowerCase().includes(typed.value.toLowerCase()),
  ),
);
const more = computed(() => (result.value?.more ?? 0) + Math.max(0, matches.value.length - MOST_ROWS));

const obstacle = ({ unusable, unwritable }: Choice) => unusable ?? (picking.written ? unwritable : undefined);

function note(choice: Choice): string {
  const { detail, min, max, unit, opens } = choice;
  if (obstacle(choice) && !(opens && !detail)) return `It ${obstacle(choice)}.`;
  return [min === undefined && max === undefined ? unit : limitsText(choice), detail]
    .filter(Boolean)
    .join(' · ');
}

function goTo(next: Choice[]): void {
  [trail.value, typed.value] = [next, ''];
}

function press(choice: Choice): void {
  if (choice.opens) return goTo([...trail.value, choice]);
  picking.take(choice);
  emit('close');
}
</script>

<template>
  <AppDialog :title="picking.title" :width="760" @close="emit('close')">
    <AppNotice v-if="!device" level="info"
      >Give the device’s {{ browsing ? 'address' : 'file' }} first.</AppNotice
    >
    <template v-else>
      <div class="row">
        <template v-if="browsing">
          <button
            :disabled="trail.length === 0"
            :title="trail.length === 0 ? 'This is the top' : undefined"
            @click="goTo(trail.slice(0, -1))"
          >
            <CornerLeftUp /> Up
          </button>
          <span class="clip">{{ ['Objects', ...trail.map(({ label }) => label)].join(' / ') }}</span>
        </template>
        <input
          v-model="typed"
          :class="browsing ? 'push' : 'fill'"
          type="search"
          aria-label="Search"
          placeholder="Search"
        />
      </div>
      <AccessPrompt v-if="error" :bench="device" :error="error" @given="refresh" />
      <div v-else class="list" :aria-busy="busy">
        <button
          v-for="choice in matches.slice(0, MOST_ROWS)"
          :key="choice.signal"
          class="quiet entry"
          :disabled="busy || (!choice.opens && !!obstacle(choice))"
          @click="press(choice)"
        >
          <span class="clip" :title="choice.signal">{{ choice.label }}</span>
          <span class="clip muted small" :title="note(choice)">{{ note(choice) }}</span>
          <ChevronRight v-if="choice.opens" />
        </button>
        <p v-if="matches.length === 0" class="muted">{{ busy ? 'Reading…' : 'Nothing matches.' }}</p>
        <p v-if="more > 0" class="muted">And {{ more }} more. Narrow the search.</p>
      </div>
    </template>
  </AppDialog>
</template>

<style scoped>
.list {
  height: 340px;
  overflow: auto;
  border: 1px solid var(--line);
}
.list p {
  padding: 6px 8px;
}
.entry {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1.2fr) 16px;
  width: 100%;
  outline-offset: -2px;
  text-align: left;
}
.entry:enabled {
  color: var(--ink);
}
</style>
