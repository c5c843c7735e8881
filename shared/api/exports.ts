/** Each format that `export` writes. */
export const exportKinds = {
  json: { label: 'Model file', extension: 'json' },
  csv: { label: 'Samples', extension: 'csv' },
  mdf: { label: 'Samples as MDF 4', extension: 'mf4' },
  c: { label: 'C source', extension: 'c' },
  fmu: { label: 'FMU for co-simulation', extension: 'fmu' },
  onnx: { label: 'ONNX', extension: 'onnx' },
  python: { label: 'Python module', extension: 'py' },
  matlab: { label: 'MATLAB function', extension: 'm' },
  report: { label: 'Report', extension: 'html' },
};

export type ExportFormat = keyof typeof exportKinds;
export const exportFormats = Object.keys(exportKinds) as [ExportFormat, ...ExportFormat[]];
/** These hold a campaign's samples, and no model. */
export const sampleFormats: ExportFormat[] = ['csv', 'mdf'];

export interface ExportOptions {
  /** Thins each process to at most this many points. For `c` only. */
  points?: number;
  /** Puts each unit in the header, as `name [unit]`. For `csv` only. */
  units?: boolean;
  /** Gives each sample's time by the computer's clock. For `csv` and `mdf` only. */
  wallClock?: boolean;
}
