import { quoted } from '../text/escape';
import type { Scanner } from '../text/syntax';
import { nearest } from '../text/words';
import { codePointEscape } from './tokens';

const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '\\p{L}0-9'],
  ['alpha', '\\p{L}'],
  ['blank', ' \\t'],
  ['cntrl', '\\p{Cc}'],
  ['digit', '0-9'],
  ['graph', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}'],
  ['lower', '\\p{Ll}'],
  ['print', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}'],
  ['punct', '\\p{P}\\p{S}'],
  ['space', '\\s'],
  ['upper', '\\p{Lu}'],
  ['word', '\\p{L}0-9_'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** Reads a set, just after its `[`, into a regular expression for one character. */
export function parseSet(scanner: Scanner): { source: string; spellsDot: boolean } {
  const opening = scanner.position - 1;
  const negated = scanner.take('!') || scanner.take('^');
  const members: string[] = [];
  while (members.length === 0 || !scanner.take(']')) {
    if (scanner.atEnd) scanner.fail("this '[' is never closed; add ']', or write '\\[' for the character", opening);
    members.push(readClass(scanner) ?? readRange(scanner));
  }
  const body = members.join('');
  return { source: negated ? `[^/${body}]` : `(?!/)[${body}]`, spellsDot: !negated && members.includes(member('.')) };
}

function readClass(scanner: Scanner): string | undefined {
  const start = scanner.position;
  const name = scanner.match(/^\[:(\w+):\]/)?.[1];
  if (name === undefined) return undefined;
  return (
    CLASSES.get(name) ??
    scanner.fail(`there is no class [:${name}:]; did you mean [:${nearest(name, [...CLASSES.keys()])}:]?`, start)
  );
}

function readRange(scanner: Scanner): string {
  const start = scanner.position;
  const low = readCharacter(scanner);
  if (!scanner.match(/^-(?=[^\]])/)) return member(low);
  const high = readCharacter(scanner);
  if ((low.codePointAt(0) ?? 0) > (high.codePointAt(0) ?? 0)) {
    scanner.fail(`the range ${quoted(`${low}-${high}`)} runs backwards; write ${quoted(`${high}-${low}`)}`, start);
  }
  return `${member(low)}-${member(high)}`;
}

function readCharacter(scanner: Scanner): string {
  const character = scanner.next();
  return character === '\\' && !scanner.atEnd ? scanner.next() : character;
}

function member(character: string): string {
  return /\w/.test(character) ? character : codePointEscape(character);
}
