import { createHash } from 'node:crypto';
import { strToU8, zipSync } from 'fflate';
import type { Portable } from '../portable.ts';
import { modelLines } from '../text.ts';
import { binariesFor } from './binaries.ts';
import { modelDescription } from './description.ts';
import { mainSource, numbersOf, resourceFile } from './numbers.ts';
import { mingwLicence, packagedTexts } from './packaged.ts';
import { extensionOn } from './platforms.ts';

/** Made from the content, so that a description fits only the model that it was written with. */
function guidOf(content: string): string {
  const digits = createHash('sha256').update(content).digest('hex');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '{$1-$2-$3-$4-$5}');
}

export async function fmuFile(
  model: Portable,
  id: string,
  note: (text: string) => void,
): Promise<Uint8Array> {
  if (!model.samplePeriodMs) note('The model has no sample period, so the FMU takes one sample a second.');
  const period = (model.samplePeriodMs ?? 1000) / 1000;
  const numbers = numbersOf(model, period);
  const identity = { id, guid: guidOf(JSON.stringify([modelLines(model), numbers])), period };
  const sources = { [`${id}.c`]: mainSource(model, numbers, identity), ...packagedTexts('runtime') };
  const files: Record<string, Uint8Array> = {
    'modelDescription.xml': strToU8(modelDescription(model, identity)),
    'resources/model.bin': resourceFile(numbers.flat(), identity.guid),
  };
  for (const [name, text] of Object.entries(sources)) files[`sources/${name}`] = strToU8(text);
  const binaries = await binariesFor(`${id}.c`, sources, note);
  for (const [platform, bytes] of binaries)
    files[`binaries/${platform}/${id}.${extensionOn(platform)}`] = bytes;
  if (binaries.has('win64')) files['documentation/licenses/mingw-w64.txt'] = mingwLicence();
  return zipSync(files);
}
