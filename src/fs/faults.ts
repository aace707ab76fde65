import { printable } from '../text/escape';

export function codeOf(error: unknown): string {
  return String((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes(codeOf(error));
}

/** A failure that gmap detects itself, shaped like a system error. */
export function fault(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** The cause in plain words, without the raw paths that Node appends. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const system = /^(E[A-Z0-9]+): ([^,]+)/.exec(message);
  return printable(system ? `${system[2]} (${system[1]})` : message);
}

/** Runs a call whose listed failures are harmless, and says whether it succeeded. */
export function tolerating(codes: readonly string[], call: () => void): boolean {
  try {
    call();
    return true;
  } catch (error) {
    if (!codes.includes(codeOf(error))) throw error;
    return false;
  }
}

/** Gives nothing where a look-up is denied, or what it looks at has gone. Any other failure is thrown. */
export function ifReachable<Value>(call: () => Value): Value | undefined {
  try {
    return call();
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EPERM', 'ENOENT', 'ELOOP', 'EINVAL', 'EILSEQ')) return undefined;
    throw error;
  }
}

/** Runs a call that is worth trying but that nothing depends on. */
export function bestEffort<Value>(call: () => Value): Value | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
