# yaml-language-server: $schema=../dist/schema.json
title: SEIR with births and deaths
description: The textbook model with a latent period, in a population that renews itself.

time: { end: 200, unit: day }

compartments:
  S: { initial: N0 - I0, role: susceptible, description: Susceptible }
  E: { initial: 0, role: exposed, description: Infected but not yet infectious }
  I: { initial: I0, role: infectious, description: Infectious }
  R: { initial: 0, role: recovered, description: Recovered }

infected: [E, I]

parameters:
  beta: { value: 0.5, unit: 1/day, range: [0.1, 1], description: Transmission rate }
  sigma: { value: 1 / 5.3, unit: 1/day, range: [0.1, 0.5], description: Rate of becoming infectious }
  gamma: { value: 0.2, unit: 1/day, range: [0.1, 0.5], description: Recovery rate }
  mu: { value: 5e-5, unit: 1/day, range: [3e-5, 1e-4], description: Birth and death rate }
  N0: { value: 1e6, unit: person, description: Population }
  I0: { value: 10, unit: person, description: Infectious at the start }

definitions:
  N: S + E + I + R

flows:
  birth: { to: S, rate: mu * N0 }
  infection: { from: S, to: E, rate: beta * S * I / N }
  onset: { from: E, to: I, per_capita: sigma }
  recovery: { from: I, to: R, per_capita: gamma }
  death: { from: [S, E, I, R], per_capita: mu }

scenarios:
  distancing: { beta: 0.25 }
