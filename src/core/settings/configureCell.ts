import { applyEdits, findNodeAtLocation, modify, parseTree, type ParseError } from 'jsonc-parser';
import { SizingError } from '../errors';
import { isRecord } from '../validation';
import { trans } from '../words';
import { valueAt, type Body, type IEntry, type SettingPath } from './entries';

/** Goes into messages as an argument: a translator reads `%%` as an escape. */
export const MAGIC = '%%configure';

export interface IConfigureCell {
  force: boolean;
  /** Strict JSON, as the user laid it out. */
  json: string;
  body: Body;
}

/** Also true where sparkmagic would miss the magic, because of blank lines or comments above it. */
export function isConfigureCell(source: string): boolean {
  if (!source.includes(MAGIC)) {
    return false;
  }
  const first = source.split('\n', 200).find(line => !/^\s*(#|\/\/|$)/.test(line));
  return first !== undefined && /^\s*%%configure\b/.test(first);
}

function unreadable(line: number, message: string): SizingError {
  return new SizingError('unreadable', trans.__('Line %1: %2', line, message), { line });
}

/** Reads a cell exactly as sparkmagic does. */
export function readConfigureCell(source: string): IConfigureCell {
  const head = /^%%configure(?:[ \t]+(-f|--force))?[ \t]*\r?\n/.exec(source);
  if (!head) {
    throw unreadable(1, trans.__('the first line must hold only %1 and, optionally, -f.', MAGIC));
  }
  const json = source.slice(head[0].length);
  const errors: ParseError[] = [];
  parseTree(json, errors, { disallowComments: true });
  if (errors.length > 0) {
    throw unreadable(
      1 + json.slice(0, errors[0].offset).split('\n').length,
      trans.__('this is not valid JSON.')
    );
  }
  const body: unknown = JSON.parse(json);
  if (!isRecord(body) || !isRecord(body.conf ?? {})) {
    throw unreadable(2, trans.__('the settings, and their "conf", must be JSON objects.'));
  }
  return { force: head.at(1) !== undefined, json, body };
}

export function configureSource(json: string, force: boolean): string {
  return `${MAGIC}${force ? ' -f' : ''}\n${json}`;
}

function setPath(json: string, path: SettingPath, value: unknown): string {
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return applyEdits(json, modify(json, path, value, { formattingOptions }));
}

/** JSON takes the last of two equal keys, and an edit would change the first. */
function withoutShadowed(json: string, path: [] | ['conf']): string {
  const root = parseTree(json);
  const properties = (root && findNodeAtLocation(root, path))?.children ?? [];
  const seen = new Set<unknown>();
  for (let i = properties.length - 1; i >= 0; i--) {
    const key: unknown = properties[i].children?.[0].value;
    if (seen.has(key)) {
      json = json.slice(0, properties[i].offset) + json.slice(properties[i + 1].offset);
    }
    seen.add(key);
  }
  return json;
}

/** Edits the text and not the value, so that the other keys keep their order and spelling. */
export function editJson(json: string, remove: SettingPath[], set: IEntry[]): string {
  json = withoutShadowed(withoutShadowed(json, []), ['conf']);
  const body = JSON.parse(json) as Body;
  if (body.conf === null) {
    json = setPath(json, ['conf'], {});
  }
  const present = remove.filter(path => valueAt(body, path) !== undefined);
  json = present.reduce((text, path) => setPath(text, path, undefined), json);
  return set.reduce((text, { path, value }) => setPath(text, path, value), json);
}
