import type { Subject } from '../channels.ts';
import { Random } from '../../numerics/random.ts';
import { dot, sum } from '../../numerics/vectors.ts';
import type { Plant } from './plant.ts';

/**
 * An invented plant with a campaign's own channels, to rehearse settings that no built-in plant fits. Each
 * output rests well within its limits and passes one in parts of the range, sooner when the inputs move fast.
 */
export function standIn({ inputs, outputs, seed }: Subject): Plant {
  const random = new Random(seed, 0x57a2d);
  const shares = (u: number[]) => inputs.map(({ min, max, safe }, i) => (u[i] - safe) / (max - min));
  // Gains shrink with a wide start region, which keeps that region safe.
  const startReach = sum(
    inputs.map(({ min, max, safe, start }) => Math.max(start.max - safe, safe - start.min) / (max - min)),
  );
  const gain = Math.min(3 / Math.sqrt(inputs.length), 0.35 / startReach);
  const shapes = outputs.map(({ min, max }) => {
    const limit = max ?? min ?? 1;
    const room = min !== undefined && max !== undefined ? (max - min) / 2 : Math.abs(limit) / 3 || 1;
    const toLimit = max === undefined ? -room : room;
    const weights = (low: number, high: number) => inputs.map(() => gain * random.between(low, high));
    return {
      rest: limit - toLimit,
      toLimit,
      level: weights(0.5, 1),
      ripple: weights(-3, 3),
      rate: weights(0, 1),
    };
  });
  return {
    inputs,
    outputs: outputs.map(({ name, unit }, j) => ({ name, unit, noise: Math.abs(shapes[j].toLimit) / 100 })),
    settle: 1,
    create() {
      let before = inputs.map(() => 0);
      return (u) => {
        const now = shares(u);
        const step = now.map((value, i) => (inputs[i].lags?.length !== 1 ? value - before[i] : 0));
        before = now;
        return shapes.map(
          ({ rest, toLimit, level, ripple, rate }) =>
            rest + toLimit * (dot(level, now) + 0.2 * Math.sin(dot(ripple, now)) + dot(rate, step)),
        );
      };
    },
  };
}
