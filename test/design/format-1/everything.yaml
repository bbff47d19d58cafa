format: 1
time: { start: 5, end: 45 }
dimensions:
  place: [north, "south-east"]
compartments:
  S[p in place]: size[p]
  E[p in place]: if(p == north, 10, 0)
  lambda[place]: [1, 2]
  R: 0
  _doses: 0
infected: [E, lambda]
parameters:
  size[place]: [1000, 3000]
  mix[place, place]: [[1, 0.2], [0.1, 1]]
  β: 0.6
  np: 0.25
  function: 2 * np
  pi: 0.01
inputs:
  effort: { times: [10, 20, 30], values: [1, 0.5, 0.8], interpolate: linear }
  supply: { times: [0, 12.5], values: [0, 3], interpolate: step }
definitions:
  N[p in place]: S[p] + E[p] + lambda[p]
flows:
  infection[p in place]:
    from: S[p]
    to: E[p]
    per_capita: β * effort * if(mod(t, 7) < 2, 0.5, 1) * sum(q in place, mix[p, q] * lambda[q] / N[q])
  onset[p in place]: { from: "E[p]", to: "lambda[p]", per_capita: function, stages: 3 }
  recovery[p in place]:
    { from: "lambda[p]", to: R, per_capita: "np * (1 + 0.1 * sin(t)^2 + (t > 30 and not t > 30.1))" }
  travel[p in place]: { where: p == north, from: "S[p]", to: "S[p + 1]", per_capita: "min(pi, sqrt(pi), -2^-1 + 1)" }
  delivery: { to: _doses, rate: supply, description: Doses that arrive }
events:
  import: { at: { start: 1, every: 8, end: 35 }, set: { "E[north]": "E[north] + 5" } }
  tracing: { at: 22.5, set: { "E[p in place]": "E[p] / 2", np: 0.3 } }
  alarm: { when: sum(lambda) > 100, once: true, set: { β: β / 2 } }
  late: { when: t > 27, set: { R: R + 50 } }
  restock: { when: _doses > 20, set: { _doses: 0 } }
disease_free: { "S[p in place]": "size[p]", _doses: 0 }
scenarios:
  calm: { β: 0.3, "size[north]": 500 }
claims:
  calmer: { scenario: calm, that: R0 < 2 }
