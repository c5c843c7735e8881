<script setup lang="ts">
// Which of a recording's columns holds each channel. A column of the channel's own name, in any letter case, is taken unasked.
import { computed, watch } from 'vue';
import { matchingNames, type RecordingPreview } from '../../shared/api/recording.ts';
import { conversion, unitsClash } from '../../shared/rig/units.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import AppField from '../ui/AppField.vue';
import SelectInput from '../ui/SelectInput.vue';
import { offered } from './recordings.ts';

const {
  channels,
  preview = undefined,
  search,
  converts,
} = defineProps<{
  channels: { name: string; unit?: string; optional?: boolean }[];
  preview?: RecordingPreview;
  search: string;
  converts?: boolean;
}>();
const map = defineModel<Record<string, string>>({ required: true });

const columns = computed(() => preview?.columns.filter(({ kind }) => kind !== 'text') ?? []);
const options = computed(() =>
  offered(columns.value, search, ({ name }) => Object.values(map.value).includes(name)).map(
    (column) => [column.name, axisTitle(column)] as const,
  ),
);

watch(columns, () => {
  // A file that cannot be read for the moment takes no choice away.
  if (!preview) return;
  const names = columns.value.map(({ name }) => name);
  const columnFor = (name: string) => {
    const meant = names.includes(map.value[name])
      ? [map.value[name]]
      : matchingNames(names, (each) => [each], name);
    // A column that has another channel's very name is that one's.
    return meant.length === 1 &&
      (meant[0] === name ||
        meant[0] === map.value[name] ||
        !channels.some((other) => other.name === meant[0]))
      ? meant
      : [];
  };
  map.value = Object.fromEntries(
    channels.flatMap(({ name }) => columnFor(name).map((column) => [name, column])),
  );
});

function choose(name: string, column?: string): void {
  const others = Object.entries(map.value).filter(([own]) => own !== name);
  map.value = Object.fromEntries(column === undefined ? others : [...others, [name, column]]);
}

function unitRemark({ name, unit }: (typeof channels)[number]): { hint?: string; error?: string } {
  const theirs = columns.value.find((column) => column.name === map.value[name])?.unit;
  if (!unitsClash(unit, theirs)) return {};
  return converts && conversion(theirs, unit)
    ? { hint: `This is converted from ${theirs} to ${unit}.` }
    : { error: `The file has this in ${theirs}. Save it in ${unit}, or choose another column.` };
}
</script>

<template>
  <p v-if="options.length < columns.length" class="muted small">These lists hold what the search finds.</p>
  <AppField
    v-for="channel in channels"
    :key="channel.name"
    v-slot="control"
    :label="`Column for ${axisTitle(channel)}`"
    :title="axisTitle(channel)"
    v-bind="unitRemark(channel)"
  >
    <SelectInput
      v-bind="control"
      :model-value="map[channel.name]"
      :options="channel.optional ? [[undefined, 'Not in this file'], ...options] : options"
      @update:model-value="choose(channel.name, $event)"
    />
  </AppField>
</template>
