import { parsePattern } from '../pattern/parse';
import type { Pattern } from '../pattern/tokens';
import { parseTemplate, type Template } from '../template/parse';
import type { Action } from '../types';

/** A FROM, a TO and what to do. */
export interface Rule {
  readonly from: string;
  readonly pattern: Pattern;
  readonly template: Template;
  readonly action: Action;
  /** The file and line, for a rule from a rules file. */
  readonly origin?: string;
}

export function parseRule(from: string, to: string, action: Action): Rule {
  const pattern = parsePattern(from);
  return { from, pattern, template: parseTemplate(to, pattern.captures.length), action };
}
