// Plays the devices of one of this folder's campaigns, on this computer only: node play.mjs cell.json
import { readFileSync } from 'node:fs';
import { playBench } from './players/bench.mjs';

const [file] = process.argv.slice(2);
if (!file) {
  console.error('Name a campaign of this folder, such as cell.json.');
  process.exit(2);
}
const { bench } = await playBench(JSON.parse(readFileSync(file, 'utf8')).bench);
for (const { driver, address } of bench.devices ?? [bench]) console.log(`${driver} at ${address}`);
console.error('Ctrl+C ends it.');
