# yaml-language-server: $schema=../dist/schema.json
title: SIR
description: The textbook epidemic in a closed population, with lasting immunity.

time: { end: 160, unit: day }

compartments:
  S: { initial: N0 - I0, role: susceptible, description: Susceptible }
  I: { initial: I0, role: infectious, description: Infectious }
  R: { initial: 0, role: recovered, description: Recovered }

infected: [I]

parameters:
  beta: { value: 0.3, unit: 1/day, range: [0.1, 1], description: Transmission rate }
  gamma: { value: 0.1, unit: 1/day, range: [0.05, 0.5], description: Recovery rate }
  N0: { value: 10000, unit: person, description: Population }
  I0: { value: 10, unit: person, description: Infectious at the start }

definitions:
  N: S + I + R

flows:
  infection: { from: S, to: I, rate: beta * S * I / N }
  recovery: { from: I, to: R, per_capita: gamma }

scenarios:
  distancing: { beta: 0.15 }
