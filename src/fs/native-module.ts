import addonPath from 'gmap:addon-path';
import { bestEffort } from './faults';

// It calls C functions that Node does not offer. It cannot be had everywhere, so each caller has a way without it.

export type NativeModule = Pick<typeof import('koffi'), 'errno' | 'load'>;

let loaded: NativeModule | null | undefined;

function open(path: string): NativeModule {
  const addon = { exports: {} as NativeModule };
  process.dlopen(addon, path);
  return addon.exports;
}

/** Takes a few milliseconds, once in each thread, which only large work repays. */
export function loadNativeModule(): NativeModule | null {
  if (loaded !== undefined) return loaded;
  const path = process.platform === 'linux' ? addonPath : undefined;
  loaded = (path && bestEffort(() => open(path))) || null;
  return loaded;
}

/** Gives what `bind` makes of the module, once something has loaded that, and where it can. */
export function ifLoaded<Calls>(bind: (module: NativeModule) => Calls | undefined): () => Calls | undefined {
  let calls: Calls | null | undefined;
  return () => {
    const module = loaded;
    if (module && calls === undefined) calls = bestEffort(() => bind(module)) ?? null;
    return calls ?? undefined;
  };
}
