// ONNX's messages. The field numbers are those of onnx.proto.
import { message } from './protobuf.ts';

export const [INT64, BOOL, DOUBLE] = [7, 9, 11];
/** Old enough for any runtime in use, and new enough for LessOrEqual. */
const [IR_VERSION, OPSET] = [7, 13];
const [INT_ATTRIBUTE, GRAPH_ATTRIBUTE] = [2, 5];

export interface Port {
  name: string;
  type: number;
  shape: number[];
}

function valueInfo({ name, type, shape }: Port): Uint8Array {
  const dimensions = message({ 1: shape.map((size) => message({ 1: size })) });
  return message({ 1: name, 2: message({ 1: message({ 1: type, 2: dimensions }) }) });
}

/** Collects constants and nodes. Each method gives the name of the value that it adds. */
export class Graph {
  private readonly nodes: Uint8Array[] = [];
  private readonly constants: Uint8Array[] = [];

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

  truth(shape: [] | [1]): string {
    return this.constant(BOOL, shape, Uint8Array.of(1));
  }

  node(
    operator: string,
    inputs: string[],
    attributes: Record<string, number | Uint8Array> = {},
    output = `${this.name}_${operator}${this.nodes.length}`,
  ): string {
    const encoded = Object.entries(attributes).map(([name, value]) =>
      typeof value === 'number'
        ? message({ 1: name, 3: value, 20: INT_ATTRIBUTE })
        : message({ 1: name, 6: value, 20: GRAPH_ATTRIBUTE }),
    );
    this.nodes.push(message({ 1: inputs, 2: output, 4: operator, 5: encoded }));
    return output;
  }

  /** Each output is a port and the value that it shows. */
  encode(inputs: Port[], outputs: [Port, string][]): Uint8Array {
    for (const [{ name }, value] of outputs) this.node('Identity', [value], {}, name);
    return message({
      1: this.nodes,
      2: this.name,
      5: this.constants,
      11: inputs.map(valueInfo),
      12: outputs.map(([port]) => valueInfo(port)),
    });
  }

  private constant(type: number, shape: number[], bytes: Uint8Array): string {
    const name = `${this.name}_constant${this.constants.length}`;
    this.constants.push(message({ 1: shape, 2: type, 8: name, 9: bytes }));
    return name;
  }
}

export const encodeModel = (graph: Uint8Array, about: string, metadata: Record<string, string>): Uint8Array =>
  message({
    1: IR_VERSION,
    2: 'Tiptoe',
    6: about,
    7: graph,
    8: message({ 1: '', 2: OPSET }),
    14: Object.entries(metadata).map(([key, value]) => message({ 1: key, 2: value })),
  });
