import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import { writeSettings, type Format } from '../../core/settings/write';
import { parseTypedSize } from '../../core/sizes';
import { trans } from '../../core/words';
import { Actions, CopyAction } from '../components/Action';
import { Code } from '../components/Code';
import { Select, TextInput } from '../components/inputs';
import { Notice } from '../components/Notice';
import { usePanel } from '../context';
import type { IAnswer } from '../planner';

type Option = 'file' | 'className' | 'url' | 'user' | 'headNode';

function formats(): Record<
  Exclude<Format, 'configure'>,
  { name: string; hint?: string; options?: Option[] }
> {
  return {
    'spark-submit': { name: 'spark-submit', options: ['file', 'className'] },
    'livy-curl': {
      name: trans.__('curl, for a Livy batch'),
      options: ['file', 'className', 'url', 'user']
    },
    'spark-defaults': {
      name: 'spark-defaults.conf',
      hint: trans.__("Ambari's bulk editor takes these lines too.")
    },
    thrift: {
      name: trans.__('Thrift server'),
      hint: trans.__(
        'HDInsight runs two, so count both among the apps. Their driver is sized on head nodes over 14 GB.'
      ),
      options: ['headNode']
    },
    'sparkmagic-config': {
      name: trans.__("sparkmagic's config.json"),
      hint: trans.__('Add this key to the file; do not replace the file.')
    },
    'spark-config': {
      name: '%%spark config',
      hint: trans.__('For a Python kernel that has loaded sparkmagic.magics.')
    },
    builder: {
      name: 'SparkSession.builder',
      hint: trans.__(
        'For a program that starts its own session. The driver is sized only at launch.'
      )
    }
  };
}

export function CopyAs({ answer }: { answer: IAnswer }): React.ReactElement {
  const kernel = usePanel().notebook?.watcher.sparkmagic;
  const [format, setFormat] = React.useState<keyof ReturnType<typeof formats>>('spark-submit');
  const [typed, setTyped] = React.useState<Partial<Record<Option, string>>>({});
  const fields = {
    file: { label: trans.__('File to run'), placeholder: 'app.py' },
    className: { label: trans.__('Main class'), placeholder: trans.__('for a jar') },
    url: { label: trans.__("Livy's address"), placeholder: 'http://localhost:8998' },
    user: { label: trans.__('Login'), placeholder: trans.__('none') },
    headNode: { label: trans.__('Head node RAM'), unit: trans.__('GB') }
  };
  const { name, hint, options = [] } = formats()[format];
  const given = (option: Option): string | undefined =>
    (options.includes(option) && typed[option]?.trim()) || undefined;
  const headNode = given('headNode');
  const text = attempt(() =>
    writeSettings(format, answer.plan.settings, {
      file: given('file'),
      className: given('className'),
      url: given('url'),
      user: given('user'),
      headNodeMemoryMb:
        headNode === undefined ? undefined : parseTypedSize(headNode, 'g', 'headNode'),
      deployMode: answer.yarn.deployMode,
      language: kernel?.language === 'scala' ? 'scala' : 'python'
    })
  );
  return (
    <>
      <Select
        label={trans.__('Format')}
        name="format"
        value={format}
        hint={hint}
        onChange={value => setFormat(value as typeof format)}
      >
        {Object.entries(formats()).map(([id, each]) => (
          <option key={id} value={id}>
            {each.name}
          </option>
        ))}
      </Select>
      {options.map(option => (
        <TextInput
          key={option}
          {...fields[option]}
          value={typed[option] ?? ''}
          onChange={value => setTyped({ ...typed, [option]: value })}
        />
      ))}
      {text instanceof SizingError ? (
        <Notice level="error" text={text.message} />
      ) : (
        <>
          <Code label={name} text={text} />
          <Actions>
            <CopyAction text={text} />
          </Actions>
        </>
      )}
    </>
  );
}
