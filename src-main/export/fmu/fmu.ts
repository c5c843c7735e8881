import { createHash } from 'node:crypto';
import { strToU8, zipSync } from 'fflate';
import { cSource } from '../c.ts';
import type { Portable } from '../portable.ts';
import { buildBinary } from './binary.ts';
import { modelDescription } from './description.ts';
import { slaveSource } from './slave.ts';

/** Made from the content, so that a description fits only the code that it was written with. */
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
  const header = cSource(model, 'model', true);
  const identity = { id, guid: guidOf(header), period: (model.samplePeriodMs ?? 1000) / 1000 };
  const sources = { 'model.h': header, [`${id}.c`]: slaveSource(model, identity) };
  const files: Record<string, Uint8Array> = {
    'modelDescription.xml': strToU8(modelDescription(model, identity)),
  };
  for (const [name, text] of Object.entries(sources)) files[`sources/${name}`] = strToU8(text);
  const binary = await buildBinary(id, sources);
  if ('missing' in binary) note(`The FMU holds sources only, for the importer to compile: ${binary.missing}`);
  else files[binary.path] = binary.bytes;
  return zipSync(files);
}
