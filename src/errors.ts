import type { ErrorCode, Result } from './types';

export class GmapError extends Error {
  override readonly name: string = 'GmapError';
  readonly code: ErrorCode;
  /** The pairs and conflicts as they stood, when the error came after planning. */
  readonly result: Result | undefined;

  constructor(code: ErrorCode, message: string, result?: Result) {
    super(message);
    this.code = code;
    // Conflicts have a list of their own in the document, and leave `error` null.
    this.result = result && { ...result, error: code === 'conflict' ? null : { code, message } };
  }
}
