export { type Reproduction, r0 } from "./analyse/r0.js";
export { EpispecError, type Notice } from "./error.js";
export type { Equations, Model } from "./model.js";
export { type Run, type SimulateOptions, simulate } from "./solve/simulate.js";
export type { ValueOptions } from "./values.js";
