<script setup lang="ts">
import { ref, watch, type Component } from 'vue';
import { handedToSetup } from '../app/state.ts';
import { placeInWords } from '../../shared/wording/labels.ts';
import AppNotice from '../ui/AppNotice.vue';
import { mistakeText } from '../ui/mistakes.ts';
import DraftBar from './bars/DraftBar.vue';
import StartBar from './bars/StartBar.vue';
import TemplateList from './bars/TemplateList.vue';
import { addCondition, pasting } from './channels/adding.ts';
import ChannelsPanel from './channels/ChannelsPanel.vue';
import FormulasPanel from './channels/FormulasPanel.vue';
import LevelsPanel from './channels/LevelsPanel.vue';
import ConnectionPanel from './connection/ConnectionPanel.vue';
import DevicePanel from './device/DevicePanel.vue';
import OwnersPanel from './device/OwnersPanel.vue';
import { draftOf } from './draft/draft.ts';
import type { Driver } from './draft/types.ts';
import HintPanel from './earlier-data/HintPanel.vue';
import SeedPanel from './earlier-data/SeedPanel.vue';
import CurveDialog from './envelope/CurveDialog.vue';
import EnvelopePanel from './envelope/EnvelopePanel.vue';
import AdvancedPanel from './exploration/AdvancedPanel.vue';
import LagsPanel from './exploration/LagsPanel.vue';
import PlanPanel from './exploration/PlanPanel.vue';
import { mistakesWithoutField } from './form/marks.ts';
import LabelsPanel from './labels/LabelsPanel.vue';
import ModbusPanel from './modbus/ModbusPanel.vue';
import ScpiPanel from './scpi/ScpiPanel.vue';
import SignalsPanel from './signals/SignalsPanel.vue';
import StartRegionPanel from './start-region/StartRegionPanel.vue';
import { begun, draft, generation, offer, stations } from './store.ts';

const maps: Partial<Record<Driver, Component>> = {
  modbus: ModbusPanel,
  scpi: ScpiPanel,
  xcp: SignalsPanel,
  can: SignalsPanel,
  opcua: SignalsPanel,
};

const starting = ref<'rehearsal' | 'run'>();

watch(
  handedToSetup,
  (handed) => {
    if (handed) offer(draftOf(handed));
    handedToSetup.value = undefined;
  },
  { immediate: true },
);
</script>

<template>
  <div class="screen">
    <DraftBar />
    <div v-if="!begun" class="empty">
      <h2 class="welcome">Start from a template</h2>
      <TemplateList @choose="offer" />
    </div>
    <template v-else>
      <div :key="generation" class="columns fill">
        <div class="column">
          <DevicePanel v-for="station in stations" :key="station.k" :station="station" />
          <ChannelsPanel of="inputs">
            The <b>safe point</b> is where a run begins and ends. <b>Steps</b> are the largest change from one
            sample to the next. <b>Deviation</b> is how far the applied value may stray from the demand, and
            <b>when off</b> is what it reads once the rig is switched off. The run begins with steps between
            <b>start from</b> and <b>start to</b>: you vouch that these are safe.
          </ChannelsPanel>
          <LevelsPanel v-if="draft.showsLevels" />
          <EnvelopePanel v-if="draft.envelope.length > 0" />
          <ChannelsPanel of="outputs">
            Beyond a <b>limit</b> Tiptoe retreats, and it plans to stay well within the <b>tolerance</b> past
            it; beyond a <b>trip</b> level it ends the run at once, as it does at a reading that is not
            <b>plausible</b>. A sensor is <b>frozen</b> after so many equal readings under moving inputs (if
            empty, a flat reading is checked by repeating a known move). The <b>target</b> is the RMS error at
            which the model is good enough.
          </ChannelsPanel>
          <FormulasPanel />
          <ChannelsPanel of="disturbances">
            A <b>disturbance</b>, such as the coolant’s temperature, moves the outputs and cannot be set. It
            is read as an output is, and the model uses it. Outside the range that you <b>expect</b>, Tiptoe
            warns and takes more care.
          </ChannelsPanel>
          <ChannelsPanel of="monitors">
            A <b>monitor</b> is shown and logged. It is not modelled, so no plan keeps it from its
            <b>trip</b> level, where the run ends at once. It is read as an output is, unless it has a
            <b>formula</b> of other channels.
          </ChannelsPanel>
          <OwnersPanel v-if="draft.bench.driver === 'group'" />
          <template v-for="station in stations" :key="station.k">
            <component
              :is="maps[station.device.driver]"
              v-if="maps[station.device.driver]"
              :station="station"
            />
          </template>
          <LagsPanel />
          <PlanPanel />
          <SeedPanel />
          <LabelsPanel />
          <HintPanel />
          <AdvancedPanel />
          <AppNotice v-if="mistakesWithoutField.length > 0" level="alarm" tabindex="-1" data-problems>
            {{
              mistakesWithoutField.map((one) => `${placeInWords(one.path)}: ${mistakeText(one)}`).join('\n')
            }}
          </AppNotice>
        </div>
        <div class="column side">
          <ConnectionPanel :starting="starting !== undefined" />
          <StartRegionPanel />
        </div>
      </div>
      <CurveDialog v-if="pasting" @add="addCondition" @close="pasting = false" />
      <StartBar v-model:starting="starting" />
    </template>
  </div>
</template>

<style scoped>
.welcome {
  color: var(--ink);
  font-size: 18px;
}
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(284px, 22%, 420px);
  gap: 6px;
}
.column {
  position: relative;
  display: flex;
  flex-direction: column;
  gap: 6px;
  overflow: auto;
}
/* The tables need the whole width. */
@media (width < 1200px) {
  .columns {
    display: flex;
    flex-direction: column;
    overflow: auto;
  }
  .column {
    flex: none;
    overflow: visible;
  }
  .side {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
  }
}
</style>
