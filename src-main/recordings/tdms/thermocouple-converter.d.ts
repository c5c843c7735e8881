declare module 'thermocouple-converter' {
  /** NIST's ITS-90 polynomials. Throws outside a type's range. */
  const thermocouple: { convert(value: number, options: { type: string; input: 'mv' | 'degc' }): number };
  export default thermocouple;
}
