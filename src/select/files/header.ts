// Words that head a column of old or new names, in lower case and without accents.
const OLD =
  /^(from|old|source|src|orig|original|current|before|input|in|existing|previous|alte?r?|von|quelle|ancien|avant|origen|origem|antiguo|anterior|actual|vecchio|oude?)$/;
const NEW =
  /^(to|new|target|dest|destination|dst|after|output|out|renamed?|neue?r?|nach|ziel|nouveau|apres|cible|destino|nuevo|novo|nuovo|nieuwe?)$/;
const NEUTRAL = /^(file|files|name|names|filename|path|filepath|datei|dateiname|nom|fichier|nombre|archivo|nome|naam)$/;

type Role = 'from' | 'to' | 'either' | undefined;

function roleOf(cell: string): Role {
  if (/[./]/.test(cell)) return undefined;
  const words = cell
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/^(old|new)(?=file|name|path)/, '$1 ')
    .split(/[\s_#:()-]+/)
    .filter(Boolean);
  const telling = words.filter((word) => !NEUTRAL.test(word));
  if (telling.length === 0) return words.length > 0 ? 'either' : undefined;
  if (telling.every((word) => NEW.test(word))) return 'to';
  return telling.every((word) => OLD.test(word) || word === 'rename') ? 'from' : undefined;
}

/** The columns of the old and the new names, where the row reads as a header. */
export function headerColumns(cells: readonly string[]): [from: number, to: number] | undefined {
  const roles = cells.map(roleOf);
  const from = roles.includes('from') ? roles.indexOf('from') : roles.indexOf('either');
  const to = roles.indexOf('to');
  return from >= 0 && to >= 0 ? [from, to] : undefined;
}
