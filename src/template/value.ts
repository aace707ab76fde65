/** A point in time. A camera's time has no zone, so it is held and shown as UTC. */
export interface Moment {
  readonly date: Date;
  readonly zone: 'local' | 'utc';
}

/** A value that a file does not have, and why. Only the `default` filter gets past one. */
export interface Missing {
  readonly missing: string;
}

export type Value = string | Moment | Missing;

export function isMissing(value: Value): value is Missing {
  return typeof value === 'object' && 'missing' in value;
}

/** Metadata comes from inside the file, so it must not steer the file into a folder or reach a terminal. */
export function fromMetadata(text: string | undefined, missing: string): string | Missing {
  const cleaned = text?.replace(/\0+$/, '').trim();
  return cleaned
    ? cleaned.toWellFormed().replace(process.platform === 'win32' ? /[/\\\p{Cc}]/gu : /[/\p{Cc}]/gu, '_')
    : { missing };
}

/** One file's target cannot be built. The plan reports it as a conflict and goes on. */
export class BadName extends Error {}
