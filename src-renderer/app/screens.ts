import type { Component } from 'vue';
import CampaignsScreen from '../campaigns/CampaignsScreen.vue';
import LiveScreen from '../live/LiveScreen.vue';
import ModelsScreen from '../models/ModelsScreen.vue';
import ReviewScreen from '../review/ReviewScreen.vue';
import SetupScreen from '../setup/SetupScreen.vue';
import StudyScreen from '../study/StudyScreen.vue';

export const screens: Record<string, { label: string; component: Component }> = {
  campaigns: { label: 'Campaigns', component: CampaignsScreen },
  setup: { label: 'Set-up', component: SetupScreen },
  live: { label: 'Live', component: LiveScreen },
  review: { label: 'Review', component: ReviewScreen },
  models: { label: 'Models', component: ModelsScreen },
  study: { label: 'Study', component: StudyScreen },
};
