import type { Campaign } from '../../shared/campaign.ts';
import type { Bench } from './bench.ts';
import { namesOf } from './channels.ts';
import { LineBench } from './drivers/line.ts';
import { ModbusBench } from './drivers/modbus.ts';
import { ScpiBench } from './drivers/scpi.ts';
import { SimulatorBench } from './drivers/simulator.ts';
import { createTransport } from './transport/transport.ts';

/** Connects to nothing: whether the campaign fits the bench is found out by `open`. */
export function createBench(campaign: Campaign): Bench {
  const settings = campaign.bench;
  switch (settings.driver) {
    case 'line':
      return new LineBench(createTransport(settings), namesOf(campaign), settings);
    case 'modbus':
      return new ModbusBench(createTransport(settings), campaign, settings);
    case 'scpi':
      return new ScpiBench(createTransport(settings), campaign, settings);
    case 'simulator':
      return new SimulatorBench(campaign, settings);
  }
}
