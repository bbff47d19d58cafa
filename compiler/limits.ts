/** Input past one of these is refused by name. docs/methods.md lists them, and a test holds it to this table. */
export const LIMITS = {
  specBytes: 2_000_000,
  dataBytes: 20_000_000,
  nesting: 50,
  xmlNesting: 500,
  xmlElements: 400_000,
  aliasValues: 100_000,
  expressionNesting: 100,
  expressionDepth: 1000,
  expressionLength: 100_000,
  definitionChain: 500,
  cells: 5_000_000,
  states: 1_000_000,
  terms: 50_000_000,
  sbmlCells: 50_000,
  stages: 1000,
  ageCells: 2000,
} as const;
