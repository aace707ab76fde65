import { MAX_PAD, MAX_SYNTAX_LENGTH } from '../limits';
import { formatDate, parseWallClock } from '../text/dates';
import { quoted } from '../text/escape';
import { BadName, isMissing, type Moment, type Value } from './value';

export type Filter = (value: Value) => Value;

export interface FilterKind {
  /** The arguments as the docs show them. */
  readonly usage: string;
  /** Where a colon is part of the one argument, as in `date:HH:mm`. */
  readonly takesRest?: true;
  /** Gives nothing where the arguments do not fit. */
  make(args: readonly string[]): Filter | undefined;
}

const INTEGER = /^[-+]?\d+$/;

export function textOf(value: string | Moment): string {
  return typeof value === 'string' ? value : formatDate(value.date, 'YYYY-MM-DD', value.zone);
}

function onText(change: (text: string) => string): Filter {
  return (value) => (isMissing(value) ? value : change(textOf(value)));
}

function plain(change: (text: string) => string): FilterKind {
  return { usage: '', make: (args) => (args.length === 0 ? onText(change) : undefined) };
}

/** Keeps the slashes of a capture that spans folders. */
function perName(change: (name: string) => string): FilterKind {
  return plain((text) => text.split('/').map(change).join('/'));
}

function recased(style: 'camelCase' | 'pascalCase' | 'kebabCase' | 'snakeCase'): FilterKind {
  return perName((name) => {
    const cases = require('change-case') as typeof import('change-case');
    // Composed, an accent is part of its letter and not a break between words.
    return cases[style](name.normalize('NFC'), { locale: false, mergeAmbiguousCharacters: true });
  });
}

function toAscii(name: string): string {
  const library = require('@sindresorhus/transliterate') as typeof import('@sindresorhus/transliterate');
  const latin = library.default(name.normalize('NFC')).normalize('NFKD');
  return latin.replace(/\p{M}/gu, '').replace(/[^\p{ASCII}]|\//gu, '_');
}

function toSlug(name: string): string {
  const words = toAscii(name)
    .toLowerCase()
    .replaceAll("'", '')
    .match(/[a-z0-9]+/g);
  if (!words && /\p{L}/u.test(name)) throw new BadName(`${quoted(name)} has no Latin spelling for slug; use kebab`);
  return words?.join('-') ?? '';
}

function toTitle(text: string): string {
  return text.toLowerCase().replace(/(?<![\p{L}\p{N}\p{M}]['\u2019]?)\p{L}/gu, (letter) => letter.toUpperCase());
}

function pad(text: string, width: number): string {
  const sign = /^-\d+$/.test(text) ? '-' : '';
  return sign + '0'.repeat(Math.max(0, width - [...text].length)) + text.slice(sign.length);
}

function add(text: string, amount: bigint): string {
  if (!/^-?\d+$/.test(text))
    throw new BadName(`add needs a whole number, not ${quoted(text)}; capture only the digits`);
  const sum = BigInt(text) + amount;
  const digits = text.replace('-', '');
  const magnitude = String(sum < 0n ? -sum : sum).padStart(digits.startsWith('0') ? digits.length : 0, '0');
  return (sum < 0n ? '-' : '') + magnitude;
}

function replace(text: string, old: string, replacement: string): string {
  const result = text.split(old).join(replacement);
  // A chain of replacements grows exponentially.
  if (result.length > MAX_SYNTAX_LENGTH) throw new BadName('replace makes the name too long; shorten the replacement');
  return result;
}

function asDate(format: string): Filter {
  return (value) => {
    if (isMissing(value)) return value;
    if (typeof value !== 'string') return formatDate(value.date, format, value.zone);
    const date = parseWallClock(value);
    if (!date) throw new BadName(`date needs a date such as 2024-05-31, not ${quoted(value)}`);
    return formatDate(date, format, 'utc');
  };
}

export const FILTERS: ReadonlyMap<string, FilterKind> = new Map(
  Object.entries<FilterKind>({
    upper: plain((text) => text.toUpperCase()),
    lower: plain((text) => text.toLowerCase()),
    title: plain(toTitle),
    camel: recased('camelCase'),
    pascal: recased('pascalCase'),
    kebab: recased('kebabCase'),
    snake: recased('snakeCase'),
    slug: perName(toSlug),
    ascii: perName(toAscii),
    nfc: plain((text) => text.normalize('NFC')),
    trim: plain((text) => text.trim()),
    pad: {
      usage: `:WIDTH, with a width up to the limit of ${MAX_PAD}`,
      make: ([width = '', ...more]) =>
        /^\d+$/.test(width) && Number(width) <= MAX_PAD && more.length === 0
          ? onText((text) => pad(text, Number(width)))
          : undefined,
    },
    add: {
      usage: ':N, with a whole number',
      make: ([amount = '', ...more]) =>
        INTEGER.test(amount) && more.length === 0 ? onText((text) => add(text, BigInt(amount))) : undefined,
    },
    slice: {
      usage: ':START or slice:START:END, with whole numbers',
      make: ([start = '', end = '', ...more]) =>
        INTEGER.test(start) && (end === '' || INTEGER.test(end)) && more.length === 0
          ? onText((text) => [...text].slice(Number(start), end === '' ? undefined : Number(end)).join(''))
          : undefined,
    },
    replace: {
      usage: ':OLD:NEW, with \\: for a colon',
      make: ([old, replacement, ...more]) =>
        old && replacement !== undefined && more.length === 0
          ? onText((text) => replace(text, old, replacement))
          : undefined,
    },
    date: {
      usage: ':FORMAT, such as date:YYYY-MM-DD',
      takesRest: true,
      make: ([format]) => (format ? asDate(format) : undefined),
    },
    default: {
      usage: ':TEXT',
      takesRest: true,
      make: ([text]) => (text === undefined ? undefined : (value) => (value === '' || isMissing(value) ? text : value)),
    },
  }),
);
