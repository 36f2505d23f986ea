/** Command lines, word by word. Nothing is run or expanded. */
import { split } from 'shlex';
import { trans } from '../words';
import { unreadable } from './note';
import { lineFinder, plainQuotes, plainSpaces } from './text';

export interface IWord {
  text: string;
  line: number;
  /** It holds a variable or a command, whose value only the shell knows. */
  expands: boolean;
}

const pieces = {
  // A backslash before an option is what a web page leaves of a joined line.
  gap: String.raw`[ \t]+|\\[ \t]+(?=[-\u2010-\u2015])`,
  // Also cmd's and PowerShell's, with a comment after it or a terminal's prompt below it.
  joint: String.raw`(?:\\[ \t]+#[^\n]*|[\\^${'`'}][ \t]*)(?:\n(?:> )?|$)`,
  end: String.raw`[\n;&|]`,
  quoted: String.raw`'[^']*'|\$'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"`,
  // Nobody escapes a letter, so that backslash is part of a Windows path.
  escaped: String.raw`\\[^\w.]`,
  bare: /`[^`]*`|\$\([^()]*\)|[^ \t\n;&|'"\\$`]+|[$`\\]/.source
};
/** shlex unquotes each piece. It tells neither where a word stood nor what would be expanded. */
const PIECE = new RegExp(
  Object.entries(pieces)
    .map(([name, source]) => `(?<${name}>${source})`)
    .join('|'),
  'y'
);
const CMD_VARIABLE = /%[A-Z_][A-Z\d_]{2,60}%/;

function wordOf(quoted: string): Pick<IWord, 'text' | 'expands'> {
  if (quoted.startsWith("'")) {
    return { text: quoted.slice(1, -1), expands: false };
  }
  if (quoted.startsWith('$')) {
    return { text: split(quoted)[0], expands: false };
  }
  // shlex leaves the backslash on an escaped dollar or backtick.
  const bared = quoted.replace(/\\[^]/g, pair => ('$`'.includes(pair[1]) ? pair[1] : pair));
  return {
    text: split(bared)[0],
    expands: /\$[\w{(@*]|`/.test(quoted.replace(/\\[^]/g, '')) || CMD_VARIABLE.test(quoted)
  };
}

function scan(text: string, stopsAtTypography: boolean): IWord[][] | undefined {
  const lineAt = lineFinder(text);
  const commands: IWord[][] = [];
  let words: IWord[] = [];
  let word: IWord | undefined;
  for (let offset = 0; offset < text.length;) {
    if (!word && text[offset] === '#') {
      const end = text.indexOf('\n', offset);
      offset = end < 0 ? text.length : end;
      continue;
    }
    PIECE.lastIndex = offset;
    const match = PIECE.exec(text);
    if (!match) {
      throw unreadable(lineAt(offset), trans.__('a quote is not closed.'));
    }
    const { gap, joint, end, quoted, escaped, bare } = match.groups as Partial<
      Record<string, string>
    >;
    const loose = bare ?? escaped ?? '';
    if (stopsAtTypography && plainQuotes(plainSpaces(loose)) !== loose) {
      return undefined;
    }
    if (gap ?? end) {
      word = undefined;
      if (end && words.length > 0) {
        commands.push(words);
        words = [];
      }
    } else if (!joint) {
      if (!word) {
        words.push((word = { text: '', line: lineAt(offset), expands: false }));
      }
      const piece = quoted
        ? wordOf(quoted)
        : {
            text: bare ?? loose.slice(1),
            expands: /^[$`]/.test(loose) || CMD_VARIABLE.test(loose)
          };
      word.text += piece.text;
      word.expands ||= piece.expands;
    }
    offset += match[0].length;
  }
  return [...commands, words];
}

/** A curly quote or a no-break space outside quotes marks text that a web page has restyled. */
export function readCommands(text: string): IWord[][] {
  return scan(text, true) ?? scan(plainQuotes(plainSpaces(text)), false) ?? [];
}
