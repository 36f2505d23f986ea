import { SizingError } from '../errors';
import { trans } from '../words';

/** Something that a reader changed, left out, or found at fault. */
export interface INote {
  /** Stable, unlike the message. */
  code: string;
  message: string;
  /** Counted from 1. */
  line?: number;
}

export function atLine(line: number | undefined, message: string): string {
  return line === undefined ? message : trans.__('Line %1: %2', line, message);
}

export function unreadable(line: number, message: string): SizingError {
  return new SizingError('unreadable', atLine(line, message), { line });
}

/** Users' text, short enough for a message. */
export function excerpt(text: string, most = 80): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

export function writtenTwice(name: string, line: number | undefined): INote {
  const message = trans.__('%1 is set twice. The last one counts.', excerpt(name));
  return { code: 'duplicate', message, line };
}
