// V8's settings belong to the whole process, so only the command changes them. Any change makes Node's own modules
// slower to load, and so waits for a run that is large enough to gain.

const SOME_FILES = 256;
const MANY_FILES = 150_000;
const IS_NODE_20 = process.versions.v8.startsWith('11.3.');

const flags: Set<string> = new Set();

function setFlag(flag: string): void {
  if (!flags.has(flag)) (require('node:v8') as typeof import('node:v8')).setFlagsFromString(flag);
  flags.add(flag);
}

/** `files` is how many the run is known to have, or Infinity where that shows too late. */
export function tuneEngine(files: number, writes: boolean): void {
  // V8 lets its heap grow to four times what is live before it collects, which a million files cannot afford.
  if (files > MANY_FILES) setFlag('--heap-growing-percent=15');
  // This one optimises so eagerly that it takes a core from the writing, too late to repay it. Later ones lack the flag.
  if (files > SOME_FILES && writes && IS_NODE_20) setFlag('--interrupt-budget=500000');
}
