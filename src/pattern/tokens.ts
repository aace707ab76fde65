import { isPlainAscii } from '../text/escape';

export type Token =
  | { type: 'text'; text: string }
  /** After braces a slash may double one that came before them, as in `a/{,b}/c`. */
  | { type: 'slash'; mayRepeat: boolean }
  | { type: 'star' | 'any' | 'folders' | 'rest'; capture: number }
  /** `source` is a regular expression for one character. */
  | { type: 'set'; capture: number; source: string; spellsDot: boolean }
  /** Braces, or parentheses as a single branch. */
  | { type: 'group'; capture: number; branches: Token[][] };

export interface Pattern {
  /** Where an absolute pattern starts. The tokens match what follows it. */
  readonly root: string;
  readonly tokens: readonly Token[];
  /** The text of each capture in the pattern, `#1` first. */
  readonly captures: readonly string[];
}

export interface MatchOptions {
  readonly hidden: boolean;
  readonly ignoreCase: boolean;
}

/** Splits text into letters, each with its spellings: as typed, composed and decomposed. */
export function spellingsOf(text: string): string[][] {
  if (isPlainAscii(text)) return [...text].map((letter) => [letter]);
  const letters = text.match(/.[\p{M}\u1160-\u11ff]*/gsu) ?? [];
  return letters.map((letter) => [...new Set([letter, letter.normalize('NFC'), letter.normalize('NFD')])]);
}

/** Escapes text for a regular expression with the `u` flag. */
export function escapeRegex(text: string): string {
  const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return isPlainAscii(text) ? escaped : escaped.replace(/[\p{Cc}\p{Cs}]/gu, codePointEscape);
}

export function codePointEscape(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}
