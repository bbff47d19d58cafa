title: SEIR by age, with a vaccination campaign
description: >
  Three age groups mix through a contact matrix, and a campaign moves the susceptible out of reach
  in four weekly rounds. The values and the matrix are illustrative, not data.

time: { end: 240, unit: day }

dimensions:
  age: [child, adult, senior]

compartments:
  S[a in age]: { initial: "size[a] - seed[a]", role: susceptible, description: Susceptible }
  E[age]: { initial: 0, role: exposed, description: Infected but not yet infectious }
  I[a in age]: { initial: "seed[a]", role: infectious, description: Infectious }
  R[age]: { initial: 0, role: recovered, description: Recovered }
  V[age]: { initial: 0, role: vaccinated, description: Protected by the vaccine }

infected: [E, I]

parameters:
  size[age]: { value: [200000, 600000, 200000], unit: person, description: Population }
  seed[age]: { value: [0, 10, 0], unit: person, description: Infectious at the start }
  coverage[age]: { value: [0.05, 0.1, 0.25], unit: 1, description: Share protected in each round }
  contact[age, age]: { file: age-vaccination-contacts.csv, unit: 1/day, description: Contacts with each group }
  q: { value: 0.035, unit: 1, range: [0.01, 0.08], description: Chance of infection per contact }
  sigma: { value: 1 / 3, unit: 1/day, range: [0.2, 1], description: Rate of becoming infectious }
  gamma: { value: 1 / 5, unit: 1/day, range: [0.1, 0.5], description: Recovery rate }

definitions:
  N[a in age]: S[a] + E[a] + I[a] + R[a] + V[a]
  force[a in age]:
    value: q * sum(b in age, contact[a, b] * I[b] / N[b])
    description: Force of infection

flows:
  infection[a in age]:
    from: S[a]
    to: E[a]
    per_capita: force[a]
  onset[a in age]:
    from: E[a]
    to: I[a]
    per_capita: sigma
    stages: 2
  recovery[a in age]:
    from: I[a]
    to: R[a]
    per_capita: gamma

events:
  campaign:
    at: { start: 30, every: 7, end: 51 }
    set:
      S[a in age]: S[a] * (1 - coverage[a])
      V[a in age]: V[a] + S[a] * coverage[a]

scenarios:
  no-campaign: { coverage: 0 }
  children-first: { coverage: [0.25, 0.1, 0.05] }
