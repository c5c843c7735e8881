import { usesOf, type OpcUaSettings } from '../../../shared/settings/bench/signals.ts';
import { toRaw } from '../../../shared/settings/bench/link.ts';
import { excess, type Limits } from '../../../shared/rig/limits.ts';
import { exact } from '../../../shared/wording/format.ts';
import { BenchError } from '../bench.ts';
import type { Channels } from '../channels.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';
import type { Analog, Argument, NodeFacts, Reply, Result, Service } from '../opcua/messages.ts';
import { resolve } from '../signals/checks.ts';
import { FLOAT32, FLOAT64, IDENTICAL, integers, type Shown, type Signal } from '../signals/signal.ts';
import type { Transport } from '../transport/transport.ts';
import type { Timing } from './linked.ts';
import type { Met } from './mapped.ts';
import { SignalBench, type Demand } from './signals.ts';

interface Variable extends Signal, Analog {
  type: string;
}

function rangeOf(type: string) {
  if (type === 'Float' || type === 'Double') return type === 'Float' ? FLOAT32 : FLOAT64;
  const bits = type === 'Boolean' ? 1 : Number(/\d+/.exec(type)?.[0] ?? 8);
  return integers(bits, /^(SByte|Int)/.test(type));
}

function variableOf(name: string, { type = '', writable, ...facts }: NodeFacts): Variable {
  const ranges = [facts.normalRange, facts.instrumentRange];
  return {
    ...facts,
    name,
    type,
    raw: rangeOf(type),
    conversion: IDENTICAL,
    limits: {
      min: Math.max(...ranges.map((range) => range?.min ?? -Infinity)),
      max: Math.min(...ranges.map((range) => range?.max ?? Infinity)),
    },
    measuringRange: facts.instrumentRange,
    unwritable: writable ? undefined : 'is read-only for this user',
  };
}

/** Many servers set no limit bits, and a saturated sensor shows only in a value that is the very end of its range. */
const endsAt = ({ instrumentRange, normalRange }: Variable, raw: number): (keyof Limits)[] =>
  (['min', 'max'] as const).filter((end) =>
    [instrumentRange, normalRange].some((range) => Math.fround(range?.[end] ?? NaN) === Math.fround(raw)),
  );

function replyOf(line: string): Reply | undefined {
  try {
    return JSON.parse(line) as Reply;
  } catch {
    return undefined;
  }
}

/** The thread passes whole lines. */
const reader: Reader<Reply> = { push: (bytes) => `${bytes}`.trimEnd().split('\n').map(replyOf), reset() {} };

/** Variables of an OPC UA server, read and written by their node ids. */
export class OpcUaBench extends SignalBench<Reply, Variable, OpcUaSettings> {
  private lastId = 0;

  constructor(transport: Transport, channels: Channels, settings: OpcUaSettings & Timing) {
    super(transport, reader, channels, settings);
  }

  protected async introduce(turn: Turn<Reply>, tries: number): Promise<string> {
    const names = [...new Set(usesOf(this.settings).map(({ signal }) => signal))];
    const { identity, nodes } = await this.ask(turn, 'the question for its nodes', 'describe', names, tries);
    this.signals = resolve(this.settings, (name) => variableOf(name, nodes[names.indexOf(name)]));
    return identity;
  }

  protected override async meet(turn: Turn<Reply>, tries: number): Promise<Met> {
    const met = await super.meet(turn, tries);
    const { user, security } = this.settings;
    const warnings = [
      ...(met.warnings ?? []),
      ...this.rangeWarnings(),
      ...(user !== undefined && security === 'none'
        ? ['With "security": "none", the password is not safe from others on the network.']
        : []),
    ];
    return warnings.length > 0 ? { ...met, warnings } : met;
  }

  protected async readRaw(turn: Turn<Reply>, signals: Variable[], tries: number): Promise<Shown[]> {
    const { staleMs = Infinity, outputs } = this.settings;
    const values = await this.ask(
      turn,
      'a read',
      'read',
      signals.map(({ name }) => name),
      tries,
    );
    return values.map(({ value, status, saturated, ageMs = 0 }, i) => {
      // A demand or a switch keeps its timestamp for as long as it keeps its value.
      const stale =
        ageMs > staleMs && Object.values(outputs).some(({ signal }) => signal === signals[i].name);
      const raw = value ?? NaN;
      return {
        raw,
        why: status ?? (stale ? `a value that is ${ageMs} ms old` : undefined),
        saturated: saturated ?? endsAt(signals[i], raw),
      };
    });
  }

  protected writeRaw(turn: Turn<Reply>, demands: Demand<Variable>[]): Promise<void> {
    return this.insistRaw(turn, demands, TRIES);
  }

  /** One request, of which the server carries out all that it can. */
  protected async insistRaw(turn: Turn<Reply>, demands: Demand<Variable>[], tries: number): Promise<void> {
    if (demands.length === 0) return;
    const writes = demands.map(({ signal: { name, type }, raw }) => ({ node: name, type, value: raw }));
    const statuses = await this.ask(turn, 'a write', 'write', writes, tries);
    const refusals = statuses.flatMap((status, i) => (status ? `"${writes[i].node}": ${status}` : []));
    if (refusals.length > 0)
      throw new BenchError('refused', `The bench refused the write of ${refusals.join('; ')}.`);
  }

  /** A value may leave its EURange, so that refuses no output. But it is often the span of the sensor. */
  private rangeWarnings(): string[] {
    const unread = [...this.signals.values()].flatMap(({ name, unread }) =>
      unread ? `The range and the unit of "${name}" could not be read, and are not checked: ${unread}` : [],
    );
    const narrow = this.channels.outputs.flatMap(({ name, unit, min, max }) => {
      const entry = this.settings.outputs[name];
      const { normalRange = {} } = this.named(entry.signal);
      return [min, max].flatMap((limit) =>
        limit !== undefined && excess(normalRange, toRaw(entry, limit)) >= 0
          ? `The limit of ${name}, ${exact(limit, unit)}, is not inside the EURange of "${entry.signal}". Check that the sensor can show a reading beyond it: one that cannot would hide a violation.`
          : [],
      );
    });
    return [...unread, ...narrow];
  }

  private ask<Name extends Service>(
    turn: Turn<Reply>,
    label: string,
    service: Name,
    argument: Argument<Name>,
    tries: number,
  ) {
    const id = ++this.lastId;
    const request = Buffer.from(`${JSON.stringify({ id, service, argument })}\n`);
    const take = ({ to, result, error }: Reply) => {
      if (to !== id) return undefined;
      if (error !== undefined)
        throw new BenchError('link', `The server at ${this.settings.address} failed ${label}: ${error}`);
      return result as Result<Name>;
    };
    return turn.persist({ label, tries, advice: 'the server may be overloaded' }, () =>
      turn.exchange(request, take),
    );
  }
}
