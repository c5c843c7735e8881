import type { SimulatorName } from '../../../shared/bench-settings.ts';
import { experiment1, experiment2 } from './experiments.ts';
import type { Plant } from './plant.ts';
import { rail } from './rail.ts';

export type { Plant };

export const plants: Record<SimulatorName, Plant> = { rail, experiment1, experiment2 };
