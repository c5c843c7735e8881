<script setup lang="ts">
import { Info, OctagonAlert, TriangleAlert } from '@lucide/vue';
import type { LoggedEvent } from '../../shared/api/views.ts';
import { eventOnScreen } from '../../shared/wording/on-screen.ts';

/** With `onPick`, each event's time is a button. */
defineProps<{ events: LoggedEvent[]; onPick?: (seconds: number) => void }>();
const icons = { info: Info, warning: TriangleAlert, alarm: OctagonAlert };
</script>

<template>
  <p v-if="events.length === 0" class="muted small">Nothing so far.</p>
  <ol v-else class="small">
    <li v-for="(event, i) in events.toReversed()" :key="events.length - i">
      <component
        :is="icons[event.level]"
        :class="event.level"
        role="img"
        :aria-label="event.level"
        :aria-hidden="false"
      />
      <span>
        <button v-if="onPick" class="link" @click="onPick(event.t)">{{ event.t.toFixed(1) }} s</button>
        <b v-else>{{ event.t.toFixed(1) }} s</b>
        {{ eventOnScreen(event) }}
      </span>
    </li>
  </ol>
</template>

<style scoped>
ol {
  padding: 0;
  list-style: none;
}
li {
  display: flex;
  gap: 6px;
  padding: 2px 0;
  overflow-wrap: anywhere;
}
b {
  font-weight: 600;
}
li button.link {
  min-height: 0;
}
</style>
