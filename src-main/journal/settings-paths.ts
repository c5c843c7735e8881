import { dirname, resolve } from 'node:path';
import type { UnfinishedCampaign } from '../../shared/settings/unfinished.ts';

/** Settings name other files from where their own file lies. This makes those paths absolute, in place. */
export function withWholePaths<Settings extends UnfinishedCampaign>(
  settings: Settings,
  file: string,
): Settings {
  const whole = (path: string) => resolve(dirname(file), path);
  const { bench, seedData = [] }: UnfinishedCampaign = settings;
  for (const source of seedData) source.path &&= whole(source.path);
  if (settings.startFrom) settings.startFrom = whole(settings.startFrom);
  for (const device of bench.driver === 'group' ? (bench.devices ?? []) : [bench]) {
    if (device.driver === 'xcp') device.a2l &&= whole(device.a2l);
    if (device.driver === 'can') device.dbc &&= whole(device.dbc);
  }
  return settings;
}
