/** Okabe and Ito's colours, which stay distinct with the common kinds of colour blindness. Yellow is last, as it is faint on white. */
export const PALETTE: readonly string[] = [
  "#0072B2",
  "#E69F00",
  "#D55E00",
  "#CC79A7",
  "#009E73",
  "#000000",
  "#56B4E9",
  "#8C8C8C",
  "#F0E442",
];

const BY_ROLE = new Map([
  ["susceptible", 0],
  ["exposed", 1],
  ["infectious", 2],
  ["quarantined", 3],
  ["recovered", 4],
  ["dead", 5],
  ["vaccinated", 6],
]);

/** A colour for each series: its role's where that is free, so that the infectious look alike from one paper to the next. */
export function coloursFor(roles: readonly (string | undefined)[]): string[] {
  const chosen = roles.map((role, k) => (roles.indexOf(role) === k ? BY_ROLE.get(role ?? "") : undefined));
  const free = [...PALETTE.keys()].filter((colour) => !chosen.includes(colour));
  return chosen.map((colour, k) => PALETTE[colour ?? free.shift() ?? k % PALETTE.length]);
}
