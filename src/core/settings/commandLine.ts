/** Settings from a `spark-submit`, `pyspark` or `curl` line. */
import { readJson } from '../reading/json';
import { excerpt, unreadable, type INote } from '../reading/note';
import type { IProperty } from '../reading/properties';
import { readCommands, type IWord } from '../reading/shell';
import { plainDashes } from '../reading/text';
import { isRecord } from '../validation';
import { trans } from '../words';
import { draftOfJson, draftOfProperties, leftOut, type IDraft } from './draft';
import { entryAt } from './entries';
import { PROPERTY_OF_FIELD, PROPERTY_OF_LIST } from './livy';

export const PROPERTY_OF_OPTION: Record<string, string> = {
  '--num-executors': PROPERTY_OF_FIELD.numExecutors,
  '--executor-cores': PROPERTY_OF_FIELD.executorCores,
  '--executor-memory': PROPERTY_OF_FIELD.executorMemory,
  '--driver-cores': PROPERTY_OF_FIELD.driverCores,
  '--driver-memory': PROPERTY_OF_FIELD.driverMemory,
  '--queue': PROPERTY_OF_FIELD.queue,
  '--name': 'spark.app.name',
  '--jars': PROPERTY_OF_LIST.jars,
  '--files': PROPERTY_OF_LIST.files,
  '--archives': PROPERTY_OF_LIST.archives,
  '--py-files': PROPERTY_OF_LIST.pyFiles,
  '--packages': 'spark.jars.packages',
  '--exclude-packages': 'spark.jars.excludes',
  '--repositories': 'spark.jars.repositories',
  '--driver-java-options': 'spark.driver.extraJavaOptions',
  '--driver-class-path': 'spark.driver.extraClassPath',
  '--driver-library-path': 'spark.driver.extraLibraryPath'
};

const SWITCHES = [
  '--verbose',
  '-v',
  '--supervise',
  '--version',
  '--help',
  '-h',
  '--load-spark-defaults'
];
const LAUNCHERS = 'spark[23]?-(?:submit|shell|sql)|pyspark[23]?|sparkR|curl';
const LAUNCHER = new RegExp(`(?:^|[/!])(?:${LAUNCHERS})(?:\\.cmd|\\.exe|\\.sh)?$`);
/** A launcher, or a line of its options that was copied without it. */
const COMMAND_LINE = new RegExp(
  `(?:^|[\\s/!"'])(?:${LAUNCHERS})(?:\\.(?:cmd|exe|sh))?["']?[^\\S\\n]+[-\\\\\\w$"']|^[^\\S\\n]*--[a-z]`,
  'm'
);

export function looksLikeCommand(text: string): boolean {
  const code = plainDashes(text)
    .split('\n')
    .filter(line => !/^\s*(#|spark\.|from\s|import\s)/.test(line));
  return COMMAND_LINE.test(code.join('\n'));
}

/** Web pages turn `--` into a dash of some kind, or into a dash and a hyphen. */
function optionOf({ text }: IWord): { name: string; value?: string } | undefined {
  const equals = text.indexOf('=');
  const match = /^-+([a-zA-Z][\w-]*)$/.exec(plainDashes(equals < 0 ? text : text.slice(0, equals)));
  return match
    ? {
        name: `${match[1].length === 1 ? '-' : '--'}${match[1]}`,
        value: equals < 0 ? undefined : text.slice(equals + 1)
      }
    : undefined;
}

function unknowable(what: string, { line, text }: IWord): INote {
  const variable = /\$\{?\w+\}?/.exec(text)?.[0] ?? trans.__('A command');
  return {
    code: 'shell-variable',
    message: trans.__(
      '%1 cannot be known here, so %2 is left out.',
      excerpt(variable),
      excerpt(what)
    ),
    line
  };
}

function readSubmit(words: IWord[]): IDraft {
  const notes: INote[] = [];
  const ofConf: IProperty[] = [];
  const ofOptions: IProperty[] = [];
  const fields: IDraft['entries'] = [];
  for (let i = 0; i < words.length; i++) {
    const { line } = words[i];
    const option = optionOf(words[i]);
    if (!option && words[i].expands && words.slice(i + 1, i + 2).some(optionOf)) {
      notes.push(unknowable(trans.__('what it holds'), words[i]));
      continue;
    }
    if (!option) {
      notes.push({
        code: 'application',
        message: trans.__('The application and all that follows it are left out.'),
        line
      });
      break;
    }
    const { name } = option;
    if (SWITCHES.includes(name)) {
      continue;
    }
    const word = option.value === undefined ? words.at(++i) : words[i];
    if (!word) {
      throw unreadable(line, trans.__('%1 has no value.', excerpt(name)));
    }
    const value = option.value ?? word.text;
    const isConf = name === '--conf' || name === '-c';
    const [key] = value.split('=', 1);
    if (word.expands) {
      notes.push(unknowable(isConf ? key : name, word));
    } else if (isConf && key === value) {
      throw unreadable(line, trans.__('--conf takes key=value, with no space around the = sign.'));
    } else if (isConf) {
      ofConf.push({ key: plainDashes(key), value: value.slice(key.length + 1), line });
    } else if (Object.hasOwn(PROPERTY_OF_OPTION, name)) {
      ofOptions.push({ key: PROPERTY_OF_OPTION[name], value, line });
    } else if (name === '--proxy-user') {
      fields.push({ ...entryAt(['proxyUser'], value), line });
    } else {
      notes.push(leftOut(name, line));
    }
  }
  // An option beats --conf, wherever it stands.
  const { entries } = draftOfProperties([...ofConf, ...ofOptions], notes);
  return { entries: [...entries, ...fields], notes };
}

function readCurl(words: IWord[], line: number): IDraft {
  const bodies = words.flatMap((word, index) => {
    const option = optionOf(word);
    if (word.text.startsWith('-d{')) {
      return { ...word, text: word.text.slice(2) };
    }
    if (!option || !/^(-d|--data(-raw|-binary|-ascii)?|--json)$/.test(option.name)) {
      return [];
    }
    return option.value === undefined
      ? words.slice(index + 1, index + 2)
      : { ...word, text: option.value };
  });
  const body = bodies.at(0);
  if (!body || body.text.startsWith('@') || body.expands) {
    throw unreadable(
      body?.line ?? line,
      trans.__('curl is given no literal JSON. Paste the request itself.')
    );
  }
  const json = readJson(body.text, body.line);
  if (!isRecord(json.value)) {
    throw unreadable(body.line, trans.__('the request must be a JSON object.'));
  }
  return { ...draftOfJson(json), notes: [...json.liberties, ...json.duplicates] };
}

export function readCommandLine(text: string): IDraft {
  const commands = readCommands(text).filter(words => words.length > 0);
  const launcherIn = (words: IWord[]): number =>
    words.findIndex(word => LAUNCHER.test(plainDashes(word.text)));
  const named = commands.findIndex(words => launcherIn(words) >= 0);
  const at = named >= 0 ? named : commands.findIndex(words => optionOf(words[0]));
  if (at < 0) {
    throw unreadable(1, trans.__('no spark-submit, pyspark or curl command was found.'));
  }
  const [command, ...later] = commands.slice(at);
  const launcher = named >= 0 ? launcherIn(command) : -1;
  // Lines that begin with an option have lost their backslash on the way.
  const ends = later.findIndex(words => !optionOf(words[0]));
  const words = [command.slice(launcher + 1), ...(ends < 0 ? later : later.slice(0, ends))].flat();
  const draft =
    named >= 0 && command[launcher].text.includes('curl')
      ? readCurl(words, command[0].line)
      : readSubmit(words);
  const next = later.find(each => launcherIn(each) >= 0 && !optionOf(each[0]));
  if (next) {
    draft.notes.push({
      code: 'second-command',
      message: trans.__('Only the first command was read.'),
      line: next[0].line
    });
  }
  return draft;
}
