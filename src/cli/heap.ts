export const MANY_FILES: number = 150_000;

let isTight = false;

/** V8 lets its heap grow to four times what is live before it collects, which a million files cannot afford. */
export function holdHeapTight(): void {
  if (!isTight) (require('node:v8') as typeof import('node:v8')).setFlagsFromString('--heap-growing-percent=15');
  isTight = true;
}
