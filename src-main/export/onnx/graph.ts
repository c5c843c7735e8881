// Builds ONNX's messages.
import { VERSION } from '../../version.ts';
import { encodeModelProto, type Message } from './schema.ts';

export const [INT64, BOOL, DOUBLE] = [7, 9, 11];
/** Old enough for any runtime in use, and new enough for LessOrEqual. */
const [IR_VERSION, OPSET] = [7, 13];
const [INT_ATTRIBUTE, GRAPH_ATTRIBUTE] = [2, 5];

export interface Port {
  name: string;
  type: number;
  shape: number[];
}

const valueInfo = ({ name, type, shape }: Port): Message => ({
  name,
  type: { tensorType: { elemType: type, shape: { dim: shape.map((dimValue) => ({ dimValue })) } } },
});

/** Collects constants and nodes. Each method gives the name of the value that it adds. */
export class Graph {
  private readonly nodes: Message[] = [];
  private readonly constants: Message[] = [];

  constructor(private readonly name: string) {}

  reals(values: number[], shape = [values.length]): string {
    const bytes = Buffer.alloc(8 * values.length);
    values.forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
    return this.constant(DOUBLE, shape, bytes);
  }

  integers(values: number[], shape = [values.length]): string {
    const bytes = Buffer.alloc(8 * values.length);
    values.forEach((value, i) => bytes.writeBigInt64LE(BigInt(value), 8 * i));
    return this.constant(INT64, shape, bytes);
  }

  node(
    operator: string,
    inputs: string[],
    attributes: Record<string, number | Message> = {},
    output = `${this.name}_${operator}${this.nodes.length}`,
  ): string {
    const attribute = Object.entries(attributes).map(([name, value]) =>
      typeof value === 'number'
        ? { name, i: value, type: INT_ATTRIBUTE }
        : { name, g: value, type: GRAPH_ATTRIBUTE },
    );
    this.nodes.push({ input: inputs, output: [output], opType: operator, attribute });
    return output;
  }

  /** Each output is a port and the value that it shows. */
  finish(inputs: Port[], outputs: [Port, string][]): Message {
    for (const [{ name }, value] of outputs) this.node('Identity', [value], {}, name);
    return {
      node: this.nodes,
      name: this.name,
      initializer: this.constants,
      input: inputs.map(valueInfo),
      output: outputs.map(([port]) => valueInfo(port)),
    };
  }

  private constant(type: number, shape: number[], bytes: Uint8Array): string {
    const name = `${this.name}_constant${this.constants.length}`;
    this.constants.push({ dims: shape, dataType: type, name, rawData: bytes });
    return name;
  }
}

export const encodeModel = (graph: Message, about: string, metadata: Record<string, string>): Uint8Array =>
  encodeModelProto({
    irVersion: IR_VERSION,
    producerName: 'Tiptoe',
    producerVersion: VERSION,
    docString: about,
    graph,
    opsetImport: [{ domain: '', version: OPSET }],
    metadataProps: Object.entries(metadata).map(([key, value]) => ({ key, value })),
  });
