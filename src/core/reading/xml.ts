import { SaxesParser } from 'saxes';
import { trans } from '../words';
import { excerpt, unreadable } from './note';
import type { IProperty } from './properties';
import { plainDashes, plainQuotes, plainSpaces, refuseDeep } from './text';

/** Hadoop's `<property>` elements, with or without a root. Only XML's own five entities are known. */
export function readHadoopXml(text: string): IProperty[] {
  const parser = new SaxesParser({ fragment: true, xmlns: false });
  const properties: IProperty[] = [];
  const open: string[] = [];
  let fields: Partial<Record<string, string>> = {};
  let line = 1;
  const addText = (content: string): void => {
    const name = open.at(-1);
    if (open.at(-2) === 'property' && (name === 'name' || name === 'value')) {
      fields[name] = (fields[name] ?? '') + content;
    }
  };
  parser.on('opentag', ({ name, attributes }) => {
    refuseDeep(open.push(name), () => parser.line);
    if (name === 'property') {
      fields = { ...attributes };
      line = parser.line;
    }
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => {
    if (open.pop() === 'property' && fields.name !== undefined) {
      properties.push({
        key: plainDashes(fields.name.trim()),
        value: fields.value?.trim() ?? '',
        line
      });
    }
  });
  parser.on('error', ({ message }) => {
    throw unreadable(
      parser.line,
      /entity|doctype/i.test(message)
        ? trans.__('XML entities and document types are not read. Write the value out.')
        : trans.__('this is not valid XML (%1)', excerpt(message.replace(/^\d+:\d+: /, '')))
    );
  });
  // A fragment may have no declaration, and the encoding that it names is already dealt with.
  const blank = (found: string): string => found.replace(/[^\n]/g, '');
  const plain = plainQuotes(plainSpaces(text)).replace(/<\?xml\s[^<>]*>|<!DOCTYPE[^<>[]*>/g, blank);
  parser
    .write(
      plain.replace(/<![\u2010-\u2015]{1,2}|[\u2010-\u2015]{1,2}>/g, mark =>
        mark.endsWith('>') ? '-->' : '<!--'
      )
    )
    .close();
  return properties;
}

/** A browser puts a sentence of its own above XML that it shows. */
export function looksLikeXml(text: string): boolean {
  return /^\s*(<|This XML file)/.test(text);
}
