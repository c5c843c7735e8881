<script setup lang="ts">
import { ChevronLeft, ChevronRight, Pause, Play } from '@lucide/vue';
import { useIntervalFn } from '@vueuse/core';
import { computed } from 'vue';
import type { SectionView } from '../../shared/api/views.ts';

/** `violations` are the places of the sections in which each began. */
const { sections, violations } = defineProps<{ sections: SectionView[]; violations: number[] }>();
const index = defineModel<number>({ required: true });

const last = computed(() => sections.length - 1);
const replay = useIntervalFn(() => (index.value < last.value ? index.value++ : replay.pause()), 350, {
  immediate: false,
});

function toggle(): void {
  if (replay.isActive.value) return replay.pause();
  if (index.value === last.value) index.value = 0;
  replay.resume();
}
const nextViolation = () => (index.value = violations.find((place) => place > index.value) ?? violations[0]);
</script>

<template>
  <div class="row timeline">
    <button class="wide" @click="toggle">
      <template v-if="replay.isActive.value"><Pause /> Halt</template>
      <template v-else><Play /> Replay</template>
    </button>
    <button aria-label="Previous section" :disabled="index === 0" @click="index--"><ChevronLeft /></button>
    <button aria-label="Next section" :disabled="index === last" @click="index++"><ChevronRight /></button>
    <div class="track fill">
      <div class="marks" aria-hidden="true">
        <i v-for="(place, i) in violations" :key="i" :style="{ left: `${(100 * place) / (last || 1)}%` }"
          >×</i
        >
      </div>
      <input
        v-model.number="index"
        type="range"
        min="0"
        :max="last"
        aria-label="Timeline"
        :aria-valuetext="`${sections[index].from.toFixed(1)} s`"
      />
    </div>
    <button :disabled="violations.length === 0" @click="nextViolation">
      Next violation ({{ violations.length }})
    </button>
  </div>
</template>

<style scoped>
.timeline {
  gap: 4px;
}
.wide {
  width: 88px;
}
.track {
  position: relative;
  margin: 0 6px;
}
input {
  display: block;
  width: 100%;
  margin: 10px 0 0;
}
.marks {
  position: absolute;
  inset: -5px 8px auto;
}
i {
  position: absolute;
  color: var(--alarm);
  font-size: 15px;
  font-style: normal;
  font-weight: 700;
  translate: -50%;
}
</style>
