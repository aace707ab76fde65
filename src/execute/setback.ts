import { codeOf, reasonOf } from '../fs/faults';
import { quoted } from '../text/escape';
import type { Failure, Job, Step } from './jobs';

/** Why a run could not go on. */
export class Setback extends Error {
  readonly code: string;
  readonly pair: number | undefined;

  constructor(message: string, code: string, pair?: number) {
    super(message);
    this.code = code;
    this.pair = pair;
  }
}

export function asSetback(error: unknown): Setback {
  return error instanceof Setback ? error : new Setback(reasonOf(error), codeOf(error));
}

export function setbackFor(job: Job, step: Step | undefined, { code, reason }: Failure): Setback {
  if (!step) return new Setback(reason, code);
  return new Setback(`cannot ${attemptOf(job, step)}: ${reason}`, code, 'pair' in step ? step.pair : undefined);
}

/** In the user's terms, and so without temporary names where the files will not be left under them. */
function attemptOf(job: Job, step: Step): string {
  if ('path' in step) return `${job === 'unmkdir' ? 'remove' : 'set up'} the folder ${quoted(step.path)}`;
  const [from, to] = [quoted(step.from), quoted(step.to)];
  if (job === 'unwrite') return `remove ${to}`;
  if (job === 'unrename') return `move ${to} back to ${from}`;
  if ('action' in step) return `${step.action} ${from}`;
  if (step.role === 'publish') return `create ${to}`;
  if (step.role === 'aside') return `remove or replace ${from}`;
  return step.role === 'park' ? `move ${from}` : `move ${from} to ${to}`;
}
