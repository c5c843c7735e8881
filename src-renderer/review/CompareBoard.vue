<script setup lang="ts">
import { computed, ref } from 'vue';
import { useQuery } from '../app/query.ts';
import { review } from '../app/state.ts';
import { useTimeline } from '../app/timeline.ts';
import { keyFigures, premisesOf } from '../../shared/wording/key-figures.ts';
import { unitsClash } from '../../shared/rig/units.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import { oneStepCurve, scoreCurve } from '../../shared/figures/curves.ts';
import MapPanel from '../charts/MapPanel.vue';
import { peerStyle, type Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import { axisTitle, COVERAGE, dateText, KNOWN_SAFE, percent } from '../../shared/wording/words.ts';
import CompareModels from './CompareModels.vue';

const VIEWS = { runs: 'Runs', models: 'Responses and steady state' };

const { ids } = defineProps<{ ids: string[] }>();
const view = ref<keyof typeof VIEWS>('runs');

const queries = ids.map((id) => ({
  timeline: useTimeline(id),
  coverage: useQuery(
    'coverage',
    () => ({ id }),
    (known) => known?.pending === true && 50,
  ),
}));
const errors = computed(() => queries.flatMap(({ timeline }) => timeline.error.value ?? []));
const peers = computed(() =>
  queries.flatMap(({ timeline: { result }, coverage }, i) => {
    if (!result.value) return [];
    const { name, figures } = result.value;
    const twins = queries.filter(({ timeline }) => timeline.result.value?.name === name).length > 1;
    const label = twins ? `${name} (${i + 1}), ${dateText(figures.startedAt)}` : name;
    return {
      ...result.value,
      label,
      style: peerStyle(i),
      facts: new Map(keyFigures(result.value)),
      premises: new Map(premisesOf(result.value.campaign, result.value.figures)),
      scores: coverage.result.value?.points ?? [],
    };
  }),
);
const rows = computed(() => [...new Set(peers.value.flatMap(({ facts }) => [...facts.keys()]))]);
const differences = computed(() =>
  [...new Set(peers.value.flatMap(({ premises }) => [...premises.keys()]))].filter(
    (row) => new Set(peers.value.map(({ premises }) => premises.get(row))).size > 1,
  ),
);
const output = computed(() => peers.value.at(0)?.campaign.outputs[0] ?? { name: '', unit: undefined });

const coverage = computed(() =>
  peers.value.map(({ label, style, scores }): Series => ({
    label,
    ...style,
    points: scoreCurve(scores, (p) => p.heldSafe),
  })),
);
// Errors share an axis only where they share a channel and its unit.
const error = computed(() =>
  peers.value.flatMap(({ label, style, sections, campaign }): Series[] => {
    const j = campaign.outputs.findIndex(
      ({ name, unit }) => name === output.value.name && !unitsClash(unit, output.value.unit),
    );
    return j < 0 ? [] : [{ label, ...style, points: oneStepCurve(sections, j) }];
  }),
);
</script>

<template>
  <div class="row">
    <h1 class="fill">Campaigns side by side</h1>
    <div class="row" role="group" aria-label="View">
      <button v-for="(label, key) in VIEWS" :key="key" :aria-pressed="view === key" @click="view = key">
        {{ label }}
      </button>
    </div>
  </div>
  <AppNotice v-for="text in errors" :key="text" level="alarm">{{ text }}</AppNotice>
  <CompareModels v-if="view === 'models'" :key="peers.length" :peers="peers" />
  <div v-else class="board fill">
    <AppPanel title="Key figures" flush scroll>
      <table class="small">
        <thead>
          <tr>
            <td />
            <th v-for="{ id, label } in peers" :key="id">
              <button class="link" @click="review(id)">{{ label }}</button>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="row in differences" :key="row" class="differs">
            <th scope="row"><b class="warning">Unlike:</b> {{ row }}</th>
            <td v-for="{ id, premises } in peers" :key="id">{{ premises.get(row) ?? '–' }}</td>
          </tr>
          <tr v-for="row in rows" :key="row">
            <th scope="row" class="muted">{{ row }}</th>
            <td v-for="{ id, facts } in peers" :key="id">{{ facts.get(row) ?? '–' }}</td>
          </tr>
        </tbody>
      </table>
    </AppPanel>
    <ChartPanel :title="KNOWN_SAFE">
      <XyChart
        :series="coverage"
        :x="{ title: 'section', min: 0 }"
        :y="{ title: 'share', min: 0, max: 1, format: (share) => percent(share) }"
      />
      <p class="caption">{{ COVERAGE }}</p>
    </ChartPanel>
    <ChartPanel :title="`One-step error, ${output.name}`">
      <XyChart
        :series="error"
        legend
        :x="{ title: 'section', min: 0 }"
        :y="{ title: axisTitle({ ...output, name: 'RMS' }), log: true }"
      />
    </ChartPanel>
    <div class="maps">
      <MapPanel
        v-for="{ id, campaign, label } in peers"
        :id="id"
        :key="id"
        :campaign="campaign"
        :title="label"
      />
    </div>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  grid-template: minmax(0, 1fr) minmax(0, 1.15fr) / 1.6fr 1fr 1fr;
  gap: 6px;
  min-height: 540px;
}
.maps {
  display: grid;
  grid-auto-columns: minmax(400px, 1fr);
  grid-auto-flow: column;
  grid-column: 1 / -1;
  gap: 6px;
  overflow-x: auto;
}
[aria-pressed='true'] {
  font-weight: 600;
  box-shadow: inset 0 -2px var(--ink);
}
.differs {
  background: var(--warning-ground);
}
th,
td {
  padding-block: 3px;
}
</style>
