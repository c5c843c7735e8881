// The fields of onnx.proto that the export writes, under their numbers there.
import protobuf from 'protobufjs';

const SCHEMA = `syntax = "proto2";
message Model {
  optional int64 ir_version = 1;
  optional string producer_name = 2;
  optional string producer_version = 3;
  optional string doc_string = 6;
  optional Graph graph = 7;
  repeated OperatorSet opset_import = 8;
  repeated Entry metadata_props = 14;
}
message OperatorSet { optional string domain = 1; optional int64 version = 2; }
message Entry { optional string key = 1; optional string value = 2; }
message Graph {
  repeated Node node = 1;
  optional string name = 2;
  repeated Tensor initializer = 5;
  repeated ValueInfo input = 11;
  repeated ValueInfo output = 12;
}
message Node {
  repeated string input = 1;
  repeated string output = 2;
  optional string op_type = 4;
  repeated Attribute attribute = 5;
}
message Attribute { optional string name = 1; optional int64 i = 3; optional Graph g = 6; optional int32 type = 20; }
message Tensor { repeated int64 dims = 1; optional int32 data_type = 2; optional string name = 8; optional bytes raw_data = 9; }
message ValueInfo { optional string name = 1; optional Type type = 2; }
message Type { optional TensorType tensor_type = 1; }
message TensorType { optional int32 elem_type = 1; optional Shape shape = 2; }
message Shape { repeated Dimension dim = 1; }
message Dimension { optional int64 dim_value = 1; }`;

/** A message's fields, by their names in camel case. */
export type Message = Record<string, unknown>;

export const encodeModelProto = (model: Message): Uint8Array =>
  protobuf.parse(SCHEMA).root.lookupType('Model').encode(model).finish();
