import { readFileSync } from 'node:fs';
import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { decodeText, UsageError } from './text';
import { isRecord, messageOf } from './values';

export class JsonSyntaxError extends UsageError {
  constructor(
    source: string,
    line: number,
    readonly column: number,
    readonly problem: string,
  ) {
    super(`${source}, line ${line}, column ${column}: ${problem}`);
  }
}

export function readFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const isMissing = isRecord(error) && error.code === 'ENOENT';
    throw new UsageError(`cannot read ${path}: ${isMissing ? 'there is no such file' : messageOf(error)}`);
  }
}

export function readText(path: string): string {
  return decodeText(readFile(path), path);
}

/**
 * Parses JSON that may have comments and trailing commas. Errors give a position, never a value, which may be secret.
 */
export function parseJson(text: string, name: string): unknown {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const errorAt = (offset: number, problem: string) => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return new JsonSyntaxError(name, lines.length, (lines.at(-1)?.length ?? 0) + 1, problem);
  };
  const [error] = errors;
  if (error && text.trim() !== '') {
    const problem = printParseErrorCode(error.error)
      .replace(/(?<=.)[A-Z]/g, ' $&')
      .toLowerCase();
    throw errorAt(error.offset, `not valid JSON (${problem})`);
  }
  if (!tree) throw new UsageError(`${name} is empty`);
  const repeated = repeatedKey(tree);
  if (repeated) throw errorAt(repeated.offset, `"${String(repeated.value)}" is given twice`);
  return JSON.parse(JSON.stringify(getNodeValue(tree)));
}

function repeatedKey({ type, children = [] }: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of children) {
    const key = type === 'object' ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    seen.add(key?.value);
    const deeper = repeatedKey(child);
    if (deeper) return deeper;
  }
  return undefined;
}
