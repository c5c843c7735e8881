import type { Campaign } from '../../shared/campaign.ts';
import type { Bench } from './bench.ts';
import { LineBench } from './drivers/line.ts';
import { ModbusBench } from './drivers/modbus.ts';
import { ScpiBench } from './drivers/scpi.ts';
import { SimulatorBench } from './drivers/simulator.ts';
import { createTransport } from './transport/transport.ts';

/** Connects to nothing: whether the campaign fits the bench is found out by `open`. */
export function createBench(campaign: Campaign, transportFor = createTransport): Bench {
  const settings = campaign.bench;
  switch (settings.driver) {
    case 'line':
      return new LineBench(transportFor(settings), campaign, settings);
    case 'modbus':
      return new ModbusBench(transportFor(settings), campaign, settings);
    case 'scpi':
      return new ScpiBench(transportFor(settings), campaign, settings);
    case 'simulator':
      return new SimulatorBench(campaign, settings);
  }
}
