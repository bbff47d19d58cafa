title: Ebola with falling transmission (Althaus)
description: >
  The model fitted to the 2014 outbreak in Guinea, from one case on 2 December 2013.
  Control measures make transmission decay. The values of beta0, k and f are the paper's estimates, rounded.

source:
  authors: [C. L. Althaus]
  year: 2014
  title: Estimating the reproduction number of Ebola virus (EBOV) during the 2014 outbreak in West Africa
  journal: PLOS Currents Outbreaks 6

time: { origin: 2013-12-02, end: 300, unit: day }

compartments:
  S: { initial: 999999, role: susceptible, description: Susceptible }
  E: { initial: 0, role: exposed, description: Exposed }
  I: { initial: 1, role: infectious, description: Infectious }
  R: { initial: 0, role: recovered, description: Recovered }
  D: { initial: 0, role: dead, description: Dead }

infected: [E, I]

ranges_assumed: true
parameters:
  beta0: { value: 0.27, unit: 1/day, range: [0.01, 2], description: Transmission rate at the start }
  k: { value: 0.0023, unit: 1/day, range: [0, 0.1], description: Decay of transmission }
  f: { value: 0.74, unit: "1", range: [0, 1], description: Share of cases who die }
  sigma: { value: 1 / 5.3, unit: 1/day, description: Rate of becoming infectious }
  gamma: { value: 1 / 5.61, unit: 1/day, description: Rate of leaving the infectious state }

definitions:
  N: S + E + I + R

flows:
  infection: { from: S, to: E, rate: beta0 * exp(-k * t) * S * I / N }
  onset: { from: E, to: I, per_capita: sigma }
  recovery: { from: I, to: R, per_capita: (1 - f) * gamma }
  death: { from: I, to: D, per_capita: f * gamma }

# The paper fits cumulative counts. New cases in each period give honest intervals.
fit:
  time: Date
  estimate: [beta0, k, f]
  observe:
    Cases: { model: incidence(onset), noise: poisson }
    Deaths: { model: incidence(death), noise: poisson }
