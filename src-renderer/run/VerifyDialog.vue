<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import {
  CYCLE_SAMPLES,
  cycleSamplesSchema,
  leastCycleSamples,
  rowsIn,
  usualCycleSamples,
  type ProfileSource,
} from '../../shared/figures/cycle.ts';
import { isAdverse } from '../../shared/figures/verdict.ts';
import { counted, duration } from '../../shared/wording/format.ts';
import { targetsInWords, TO_CLEAR, verdictLabel } from '../../shared/wording/verdict.ts';
import { useQuery } from '../app/query.ts';
import RecordingDialog from '../models/RecordingDialog.vue';
import { baseName, pickRecording } from '../models/recordings.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import { useLaunch, type Subject } from './launch.ts';
import ProfileCheck from './ProfileCheck.vue';

const { id, campaign, figures, offered } = defineProps<Subject>();
const emit = defineEmits<{ close: [] }>();

const { busy, refusal, go } = useLaunch(() => emit('close'));
const usual = usualCycleSamples(campaign, figures.findings);
const least = leastCycleSamples(campaign, figures.findings);
const typed = ref<number | string>();
const samples = computed(() => cycleSamplesSchema.safeParse(typed.value ?? usual).data);
const adverse = figures.standing?.filter(isAdverse) ?? [];

/** The file whose columns are being matched, and then the profile that it gives. */
const matching = ref<string | null>(null);
const profile = shallowRef<ProfileSource | undefined>(offered?.profile);
const {
  result,
  error,
  busy: checking,
} = useQuery('checkProfile', () => profile.value && { id, ...profile.value });
const preview = computed(() => (checking.value || error.value ? undefined : result.value));
const ready = computed(() =>
  profile.value ? preview.value && rowsIn(preview.value.atRisk) < preview.value.samples : samples.value,
);

const choose = async () => (matching.value = await pickRecording());

function run(): void {
  if (!ready.value || busy.value) return;
  void go({
    campaign,
    resumeId: id,
    verify: profile.value ? { profile: profile.value } : { samples: samples.value },
  });
}
</script>

<template>
  <RecordingDialog
    v-if="matching"
    :path="matching"
    :channels="campaign.inputs"
    action="Check the profile"
    @close="matching = null"
    @matched="[profile, matching] = [$event, null]"
  />
  <AppDialog
    v-else
    :title="`Verify “${campaign.name}” on the bench`"
    :width="profile ? 960 : 560"
    @close="emit('close')"
  >
    <template v-if="profile">
      <AppNotice v-if="profile === offered?.profile && offered.notes.length > 0" level="info">
        {{ offered.notes.join(' ') }}
      </AppNotice>
      <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
      <ProfileCheck v-else-if="preview" :campaign="campaign" :preview="preview" />
      <p v-else aria-busy="true">Checking {{ baseName(profile.path) }} against the safety model…</p>
    </template>
    <template v-else>
      <p>
        Tiptoe drives a fresh cycle through the safe region, and compares the readings with what the model
        makes of the inputs alone. The model does not learn from it.
        {{ targetsInWords(campaign) }}
      </p>
      <AppField
        v-slot="control"
        label="Length of the cycle"
        unit="samples"
        :error="
          samples ? undefined : `Must be a whole number from ${CYCLE_SAMPLES.least} to ${CYCLE_SAMPLES.most}`
        "
        :hint="
          samples ? `About ${duration((samples * campaign.samplePeriodMs) / 1000)} on the bench.` : undefined
        "
      >
        <NumberInput v-bind="control" v-model="typed" :placeholder="String(usual)" @keydown.enter="run" />
      </AppField>
      <AppNotice v-if="samples && samples < least" level="warning">
        This cycle cannot pass: on this rig that takes at least {{ least }} samples.
      </AppNotice>
    </template>
    <p v-for="(verdict, k) in adverse" :key="k" class="small">
      <strong class="warning">{{ verdictLabel(verdict) }}</strong> on {{ verdict.source
      }}{{ verdict.coverage ? `, ${counted(verdict.coverage.wanted, 'sample')}` : '' }}. {{ TO_CLEAR }}
    </p>
    <AppNotice v-if="refusal" level="alarm">{{ refusal }}</AppNotice>
    <template #actions>
      <button v-if="profile" @click="profile = undefined">Use Tiptoe’s cycle</button>
      <button @click="choose">{{ profile ? 'Another profile…' : 'Use my own profile…' }}</button>
      <button class="primary" :disabled="!ready" :aria-busy="busy" @click="run">
        Start the verification
      </button>
    </template>
  </AppDialog>
</template>
