// V8's settings belong to the whole process, so only the command changes them. Any change makes Node's own modules
// slower to load, and so waits for a run that is large enough to gain.

const SOME_FILES = 256;
const MANY_FILES = 150_000;

const IS_NODE_20 = process.versions.v8.startsWith('11.3.');

const isSet: Set<string> = new Set();
let lastTuned = 0;

function setFlag(flag: string): void {
  (require('node:v8') as typeof import('node:v8')).setFlagsFromString(flag);
}

function setOnce(flag: string): void {
  if (!isSet.has(flag)) setFlag(flag);
  isSet.add(flag);
}

/** `files` is how many the run is known to have, or Infinity where that shows too late. */
export function tuneEngine(files: number, writes: boolean): void {
  // V8 lets its heap grow to four times what is live before it collects, which a million files cannot afford.
  if (files > MANY_FILES) setOnce('--heap-growing-percent=15');
  // The rest was measured on this V8, and later ones have other flags.
  if (files <= Math.max(SOME_FILES, 1.25 * lastTuned) || !IS_NODE_20) return;
  lastTuned = files;
  // It optimises so eagerly that this takes a core from the writing, and finishes too late to repay that.
  if (writes) setOnce('--interrupt-budget=500000');
  // The first touch of each page of a larger young heap costs more than it saves. This is set again as the run
  // grows, because a thread's start resets it.
  setFlag('--semi-space-growth-factor=1');
}
