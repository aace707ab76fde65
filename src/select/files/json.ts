import type { Node, ParseError } from 'jsonc-parser';
import { inputError, isPathText, lineAt } from './input';
import type { Row } from './table';

function loadParser(): typeof import('jsonc-parser') {
  return require('jsonc-parser') as typeof import('jsonc-parser');
}

/** Parses with positions. Unlike JSON.parse, it keeps repeated keys and the order of numeric ones. */
export function parseJsonTree(name: string, text: string): Node {
  const parser = loadParser();
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parser.parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw inputError(name, [[1, 'this JSON is nested too deeply']]);
  }
  const [first] = errors;
  if (tree && !first) return tree;
  const cause = first
    ? parser
        .printParseErrorCode(first.error)
        .replace(/(?<=.)[A-Z]/g, ' $&')
        .toLowerCase()
    : 'empty';
  throw inputError(name, [[lineAt(text, first?.offset ?? 0), `this is not valid JSON: ${cause}`]]);
}

export function lineOfJsonPath(name: string, text: string, path: (string | number)[]): number {
  return lineAt(text, loadParser().findNodeAtLocation(parseJsonTree(name, text), path)?.offset ?? 0);
}

/** Reads `{"from": "to"}`, `[["from", "to"]]` or `[{"from": ..., "to": ...}]`. */
export function readJsonMap(name: string, text: string): Row[] {
  const tree = parseJsonTree(name, text);
  let line = 1;
  let counted = 0;
  return (tree.children ?? [tree]).map((entry) => {
    line += lineAt(text.slice(counted, entry.offset), Infinity) - 1;
    counted = entry.offset;
    const member = (key: string): Node | undefined =>
      entry.children?.find((property) => property.children?.[0]?.value === key)?.children?.[1];
    const [from, to, ...more] = entry.type === 'object' ? [member('from'), member('to')] : (entry.children ?? []);
    if (isPathText(from?.value) && isPathText(to?.value) && more.length === 0)
      return { line, from: from.value, to: to.value };
    const forms = '"old": "new", ["old", "new"] or {"from": "old", "to": "new"}';
    throw inputError(name, [[line, `a pair needs two names, each a string; write ${forms}`]]);
  });
}
