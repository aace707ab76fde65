/** One pass over an open file. */
export interface Flow {
  readonly descriptor: number;
  readonly size: number;
  readonly level?: number | undefined;
  /** How many threads this one file may use. The output does not depend on it. */
  readonly lanes?: number;
  /** Takes each piece of output, in order. The buffer is only valid during the call. */
  write(chunk: Buffer): void;
  /** Told of input bytes as they are used. Stops the pass by throwing. */
  advance(bytes: number): void;
}

export function loadZlib(): typeof import('node:zlib') {
  return require('node:zlib') as typeof import('node:zlib');
}

/** Lets signals and messages through. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
