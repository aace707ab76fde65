import { WINDOWS } from '../fs/paths';
import { quoted } from '../text/escape';
import { Scanner } from '../text/syntax';
import { counted, nearest } from '../text/words';
import { captureField, FIELD_NAMES, type Field, fieldNamed } from './fields';
import { FILTERS, type Filter } from './filters';

export interface Substitution {
  /** A field's name or a capture's number. */
  readonly name: string;
  readonly field: Field;
  readonly filters: readonly Filter[];
}

export type Part = string | Substitution;

export interface Template {
  readonly root: string;
  readonly parts: readonly Part[];
}

export function parseTemplate(text: string, captureCount: number, windows: boolean = WINDOWS): Template {
  const scanner = new Scanner(text, 'template', windows);
  const parts: Part[] = [];
  while (!scanner.atEnd) {
    const part = readPart(scanner, captureCount);
    if (typeof part === 'string' && typeof parts.at(-1) === 'string') parts.push(`${parts.pop()}${part}`);
    else parts.push(part);
  }
  return { root: scanner.root, parts };
}

export function usesField({ parts }: Template, prefix: string): boolean {
  return parts.some((part) => typeof part !== 'string' && part.name.startsWith(prefix));
}

function readPart(scanner: Scanner, captureCount: number): Part {
  const start = scanner.position;
  const substitution = (name: string, filters: Filter[]): Substitution => ({
    name,
    field: findField(scanner, name, captureCount, start),
    filters,
  });
  if (scanner.take('*')) return substitution('0', []);
  const short = scanner.match(/^#([lu]?)(\d)/);
  if (short) {
    const recase = short[1] ? FILTERS.get(short[1] === 'l' ? 'lower' : 'upper')?.make([]) : undefined;
    return substitution(short[2] ?? '', recase ? [recase] : []);
  }
  if (!scanner.take('#{')) return scanner.match(/^\\([#*\\])/)?.[1] ?? scanner.next();

  const filters: Filter[] = [];
  const part = substitution(readWords(scanner, start).join(':').trim(), filters);
  while (scanner.take('|')) filters.push(readFilter(scanner, start));
  scanner.take('}');
  return part;
}

/** Reads colon-separated words up to the next `|` or `}`. */
function readWords(scanner: Scanner, opening: number): string[] {
  const words: string[] = [];
  let word = '';
  while (scanner.peek() !== '|' && scanner.peek() !== '}') {
    if (scanner.atEnd) scanner.fail("this '#{' is never closed; add '}', or write '\\#' for the character", opening);
    if (scanner.take(':')) {
      words.push(word);
      word = '';
    } else word += scanner.match(/^\\([:|}\\#*])/)?.[1] ?? scanner.next();
  }
  return [...words, word];
}

function findField(scanner: Scanner, name: string, captureCount: number, at: number): Field {
  if (name === '') scanner.fail('a field is missing here; write one, as in #{1} or #{name}', at);
  if (!/^\d+$/.test(name)) {
    return (
      fieldNamed(name) ??
      scanner.fail(`there is no field ${quoted(name)}; did you mean '${nearest(name, FIELD_NAMES)}'?`, at + 2)
    );
  }
  if (Number(name) > captureCount) {
    const fix = captureCount === 0 ? 'add a wildcard to it' : '--explain shows them';
    scanner.fail(`there is no capture #${name}: the pattern has ${counted(captureCount, 'capture')}; ${fix}`, at);
  }
  return captureField(Number(name));
}

function readFilter(scanner: Scanner, opening: number): Filter {
  const start = scanner.position;
  const [typed = '', ...args] = readWords(scanner, opening);
  const name = typed.trim();
  const kind =
    FILTERS.get(name) ??
    scanner.fail(`there is no filter ${quoted(name)}; did you mean '${nearest(name, [...FILTERS.keys()])}'?`, start);
  const fitted = kind.takesRest && args.length > 0 ? [args.join(':')] : args;
  return kind.make(fitted) ?? scanner.fail(`write this filter as ${name}${kind.usage || ', with no argument'}`, start);
}
