/** Each format that `export` writes. */
export const exportKinds = {
  json: { label: 'Model file', extension: 'json' },
  csv: { label: 'Samples', extension: 'csv' },
  c: { label: 'C source', extension: 'c' },
  fmu: { label: 'FMU for co-simulation', extension: 'fmu' },
  onnx: { label: 'ONNX', extension: 'onnx' },
  python: { label: 'Python module', extension: 'py' },
  matlab: { label: 'MATLAB function', extension: 'm' },
  report: { label: 'Report', extension: 'html' },
};

export type ExportFormat = keyof typeof exportKinds;
export const exportFormats = Object.keys(exportKinds) as [ExportFormat, ...ExportFormat[]];

export interface ExportOptions {
  /** Thins each process to at most this many points. For `c` only. */
  points?: number;
  /** Puts each unit in the header, as `name [unit]`. For `csv` only. */
  units?: boolean;
}
