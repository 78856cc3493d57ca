/** Past any of these the answer is the diagnostic `limit`. docs/language.md lists them. */
export const limits = {
  fileCharacters: 2_000_000,
  nesting: 200,
  listPoints: 100_000,
  numberDigits: 100_000,
  /** Statements and summands that the `for` and `sum` of one method may produce. */
  repetitions: 200_000,
  conditions: 120,
  formulas: 120,
  knownValues: 64,
  derivative: 16,
  quadraturePoints: 40,
  designUnknowns: 60,
} as const;
