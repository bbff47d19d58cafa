import { cellName } from "./cells.js";
import type { Equations, Model } from "./model.js";

/** The way that one cell of a flow takes between two states; -1 is the outside. */
export interface Route {
  readonly flow: number;
  readonly cell: number;
  readonly from: number;
  readonly to: number;
}

const known = new WeakMap<Model, Route[]>();

export function routesOf(model: Model, equations: Equations): readonly Route[] {
  const routes = known.get(model) ?? [];
  if (!known.has(model)) equations.routes((flow, cell, from, to) => routes.push({ flow, cell, from, to }));
  known.set(model, routes);
  return routes;
}

export function routeRates(model: Model, equations: Equations, t: number, y: Float64Array): Float64Array {
  const rates = new Float64Array(routesOf(model, equations).length);
  equations.rates(t, y, rates);
  return rates;
}

export function routeName(model: Model, route: Route): string {
  return route.flow < 0 ? "ageing" : cellName(model, model.flows[route.flow], route.cell);
}
