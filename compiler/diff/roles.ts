/** What each compartment and flow is, in an epidemiologist's words. Inferred from the flows; `role` only refines it. */
import { reachable } from "../../runtime/linear/components.js";
import type { Model } from "../model/model.js";
import { edgesOf, type Term } from "./terms.js";

export type Class = "susceptible" | "protected" | "latent" | "infectious" | "isolated" | "recovered" | "dead" | "other";

export interface Roles {
  /** From structure alone. */
  readonly inferred: ReadonlyMap<string, Class>;
  /** With the help of `role`, and of names such as D. */
  readonly described: ReadonlyMap<string, Class>;
  readonly infectious: ReadonlySet<string>;
  /** The spec's, or if it has none, what the flows suggest. */
  readonly infected: ReadonlySet<string>;
}

const BY_ROLE = new Map<string, Class>([
  ["vaccinated", "protected"],
  ["exposed", "latent"],
  ["quarantined", "isolated"],
  ["hospitalised", "isolated"],
  ["hospitalized", "isolated"],
  ["removed", "recovered"],
  ["deceased", "dead"],
]);
const CLASSES: readonly string[] = [
  "susceptible",
  "protected",
  "latent",
  "infectious",
  "isolated",
  "recovered",
  "dead",
];

export function rolesOf(model: Model, terms: readonly Term[]): Roles {
  const names = model.compartments.map(({ name }) => name);
  const declared = new Set(model.infected.map(({ name }) => name));
  const edges = terms.flatMap((term) =>
    edgesOf(term).map(([from, to]) => ({ from, to, drivers: term.states.filter((name) => name !== from), term })),
  );
  const contagion = edges.filter(
    ({ from, to, drivers, term }) =>
      from &&
      to &&
      term.states.includes(from) &&
      drivers.length &&
      (!declared.size || (declared.has(to) && !declared.has(from))),
  );
  const infections = declared.size
    ? edges.filter(({ from, to }) => from && to && declared.has(to) && !declared.has(from))
    : contagion;
  const susceptible = new Set(
    infections.filter(({ drivers, term }) => drivers.length || term.inner.size).flatMap(({ from }) => from ?? []),
  );
  const driving = (
    contagion.length ? contagion.flatMap(({ drivers }) => drivers) : infections.flatMap(({ term }) => [...term.inner])
  ).filter((name) => names.includes(name));
  const infectious = new Set(driving.filter((name) => (declared.size ? declared.has(name) : !susceptible.has(name))));
  const onward = (name: string): string[] =>
    edges.flatMap(({ from, to }) => (from === name && to && !susceptible.has(to) ? [to] : []));
  const before = (name: string): string[] =>
    edges.flatMap(({ from, to }) => (to === name && from && !susceptible.has(from) ? [from] : []));
  const downstream = reachable(
    infections.flatMap(({ from, to }) => (to && susceptible.has(from ?? "") ? [to] : [])),
    onward,
  );
  const upstream = reachable(infectious, before);
  const infected = declared.size
    ? declared
    : new Set(names.filter((name) => infectious.has(name) || (downstream.has(name) && upstream.has(name))));
  const afterwards = reachable(infected, (name) => edges.flatMap(({ from, to }) => (from === name && to ? [to] : [])));
  const classOf = (name: string): Class => {
    if (infected.has(name))
      return infectious.has(name)
        ? "infectious"
        : upstream.has(name) && !before(name).some((other) => infectious.has(other))
          ? "latent"
          : "isolated";
    const fedBy = (test: (from: string | null) => boolean): boolean =>
      edges.some(({ from, to }) => to === name && test(from));
    const fromInfected = fedBy((from) => infected.has(from ?? ""));
    if (susceptible.has(name))
      return susceptible.size > 1 && fromInfected && !fedBy((from) => from === null || susceptible.has(from))
        ? "recovered"
        : "susceptible";
    return fromInfected || (afterwards.has(name) && downstream.has(name))
      ? "recovered"
      : fedBy((from) => susceptible.has(from ?? ""))
        ? "protected"
        : "other";
  };
  const inferred = new Map(names.map((name) => [name, classOf(name)]));
  const described = model.compartments.map(({ name, role = "", description = "" }): [string, Class] => {
    const own = inferred.get(name) ?? "other";
    const named = CLASSES.includes(role) ? (role as Class) : BY_ROLE.get(role);
    const isDead =
      (own === "recovered" && !onward(name).length && /^D(_\w+|\d)?$/.test(name)) ||
      /\b(dead|deaths?|deceased)\b/i.test(`${name} ${description}`);
    return [
      name,
      named ??
        (isDead && own !== "susceptible"
          ? "dead"
          : own === "protected" && !/^V|vacc|protect/i.test(`${name} ${description}`)
            ? "other"
            : own),
    ];
  });
  return { inferred, described: new Map(described), infectious, infected };
}

export const CLASS_WORDS: Readonly<Record<Class, string>> = {
  susceptible: "susceptible",
  protected: "vaccinated or protected",
  latent: "infected but not yet infectious",
  infectious: "infectious",
  isolated: "infected and isolated",
  recovered: "recovered",
  dead: "dead",
  other: "not infected",
};

/** In the order that a table lists them. */
export const MECHANISMS = [
  "transmission",
  "births",
  "natural deaths",
  "onset",
  "progression",
  "quarantine",
  "recovery",
  "recovery in quarantine",
  "disease deaths",
  "burial",
  "waning immunity",
  "vaccination",
  "relapse",
  "importation",
  "shedding",
  "movement between strata",
  "other",
] as const;
export type Mechanism = (typeof MECHANISMS)[number];

/** `background` says that the susceptible leave at the same rate. `driven` says that the rate depends on the infectious. */
export function mechanismOf(
  { described, infected }: Roles,
  from: string | null,
  to: string | null,
  background: boolean,
  driven: boolean,
): Mechanism {
  const [source, target] = [from, to].map((name) => (name === null ? undefined : described.get(name)));
  const [sick, becomesSick] = [from, to].map((name) => infected.has(name ?? ""));
  if (from === to) return "movement between strata";
  if (!source) return becomesSick ? (driven ? "shedding" : "importation") : driven ? "other" : "births";
  if (!target || target === "dead")
    return source === "dead" ? "burial" : background || !sick ? "natural deaths" : "disease deaths";
  if (!sick && becomesSick) return driven ? "transmission" : source === "recovered" ? "relapse" : "other";
  if (sick && becomesSick)
    return target === "isolated" && source !== "isolated"
      ? "quarantine"
      : source === "latent" && target !== "latent"
        ? "onset"
        : "progression";
  if (sick) return source === "isolated" ? "recovery in quarantine" : "recovery";
  if (target === "susceptible" && (source === "recovered" || source === "protected")) return "waning immunity";
  return source === "susceptible" && (target === "protected" || target === "recovered") ? "vaccination" : "other";
}
