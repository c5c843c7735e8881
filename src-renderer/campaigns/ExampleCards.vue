<script setup lang="ts">
import { Play } from '@lucide/vue';
import { hasTypedLags } from '../../shared/settings/campaign.ts';
import { about, running, setUp } from '../app/state.ts';
import { launch } from '../run/launch.ts';
import { axisTitle, limitsText } from '../../shared/wording/words.ts';
</script>

<template>
  <p>These examples run on built-in simulators. They need no hardware and move nothing.</p>
  <ul class="examples">
    <li v-for="(campaign, i) in about?.examples" :key="campaign.name" class="stack">
      <h2>{{ campaign.name }}</h2>
      <dl class="facts left fill">
        <dt>Moves</dt>
        <dd>{{ campaign.inputs.map(axisTitle).join(', ') }}</dd>
        <dt>Learns</dt>
        <dd>{{ campaign.outputs.map((output) => `${output.name} (${limitsText(output)})`).join(', ') }}</dd>
        <dt>Lags</dt>
        <dd>{{ hasTypedLags(campaign) ? 'typed' : 'found by the campaign' }}</dd>
        <dt>Sections</dt>
        <dd>{{ campaign.sections }}</dd>
      </dl>
      <div class="row wrap">
        <button
          :class="{ primary: i === 0 }"
          :disabled="running"
          :aria-label="`Run ${campaign.name}`"
          @click="launch({ campaign })"
        >
          <Play /> Run
        </button>
        <button :aria-label="`Change the settings of ${campaign.name}`" @click="setUp(campaign)">
          Change the settings
        </button>
      </div>
    </li>
  </ul>
</template>

<style scoped>
.examples {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 310px));
  gap: 8px;
  padding: 0;
  color: var(--ink);
  text-align: left;
  list-style: none;
}
li {
  padding: 12px;
  border: 1px solid var(--line);
  border-radius: 3px;
  background: var(--panel);
}
h2 {
  font-size: 14px;
}
dl {
  align-content: start;
}
</style>
