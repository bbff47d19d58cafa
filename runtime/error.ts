/** A refusal or a failed computation. `epispec explain CODE` gives the cause and cure. */
export class EpispecError extends Error {
  override readonly name: string = "EpispecError";

  constructor(
    readonly code: string,
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Something that a reader of a result should know. */
export interface Notice {
  readonly code: string;
  readonly message: string;
}

/** The result of `work`, or nothing if it is refused. Any other error is a fault, and is thrown. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof EpispecError) return undefined;
    throw error;
  }
}
