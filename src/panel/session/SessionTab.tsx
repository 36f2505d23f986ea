import * as React from 'react';
import { explainError } from '../../core/advice/explainError';
import { MAGIC } from '../../core/settings/configureCell';
import { trans } from '../../core/words';
import { canReadEffective } from '../../notebook/effective';
import { LiveSession } from '../../notebook/liveSession';
import type { NotebookModel } from '../../notebook/model';
import type { Sparkmagic } from '../../notebook/probe';
import { Action, Actions } from '../components/Action';
import { Code } from '../components/Code';
import { Fold } from '../components/Fold';
import { Hint, Notice, Progress } from '../components/Notice';
import { PropertyList } from '../components/PropertyList';
import { usePanel } from '../context';
import { CellFindings } from './CellFindings';
import { Drift } from './Drift';
import { SettingsTable } from './SettingsTable';

interface ISessionProps {
  notebook: NotebookModel;
  kernel: Sparkmagic & { current: boolean };
}

function FailedStart({ error }: { error: string }): React.ReactElement {
  const { app } = usePanel();
  const cause = React.useMemo(() => explainError(error).at(0), [error]);
  return (
    <Notice
      level="error"
      text={trans.__(
        'An earlier start failed. The kernel repeats that error, whatever you change, until it is restarted.'
      )}
    >
      {cause && (
        <p>
          {cause.title} {cause.explanation}
        </p>
      )}
      <Fold title={trans.__('The error')} attention={!cause}>
        <Code label={trans.__('The error')} text={error} />
      </Fold>
      <Actions>
        <Action onClick={() => app.commands.execute('notebook:restart-kernel')}>
          {trans.__('Restart the kernel')}
        </Action>
      </Actions>
    </Notice>
  );
}

function FromSpark({ notebook, kernel }: ISessionProps): React.ReactElement {
  const session = LiveSession.of(notebook);
  const { effective, error, progress } = session;
  if (!canReadEffective(kernel.language)) {
    return (
      <Hint>{trans.__('What is in effect can be read from PySpark and Scala sessions only.')}</Hint>
    );
  }
  return (
    <>
      {error !== undefined && <Notice level="error" text={error} />}
      <Actions>
        <Action disabled={!kernel.current || progress !== undefined} onClick={() => session.read()}>
          {trans.__('Read from Spark')}
        </Action>
      </Actions>
      <Hint>
        {effective
          ? trans.__(
              'Spark %1, read at %2.',
              effective.sparkVersion,
              effective.readAt.toLocaleTimeString()
            )
          : trans.__('Runs one statement in the session, and leaves nothing behind.')}
      </Hint>
      {effective && (
        <Fold
          title={trans.__('All Spark properties (%1)', Object.keys(effective.properties).length)}
        >
          <PropertyList properties={effective.properties} />
        </Fold>
      )}
    </>
  );
}

function Session({ notebook, kernel }: ISessionProps): React.ReactElement {
  const { profile } = usePanel();
  const { effective, progress } = LiveSession.of(notebook);
  const facts = [notebook.name, effective?.appId ?? kernel.appId];
  return (
    <>
      <h3 className="jp-SparkSizing-headline">
        {kernel.started
          ? trans.__(
              'Livy session %1: %2',
              kernel.sessionId ?? '',
              (kernel.current ? (effective?.state ?? kernel.status) : null) ?? trans.__('busy')
            )
          : trans.__('No session yet')}
      </h3>
      <Hint>
        {kernel.started
          ? facts.filter(Boolean).join(' · ')
          : trans.__(
              'The first Spark code in %1 starts one. A %2 cell counts once it has been run.',
              notebook.name,
              MAGIC
            )}
      </Hint>
      {progress !== undefined && <Progress text={progress} />}
      {kernel.fatalError !== null && <FailedStart error={kernel.fatalError} />}
      {kernel.started && progress === undefined && <Drift notebook={notebook} kernel={kernel} />}
      {profile ? (
        <SettingsTable profile={profile} asked={kernel.asked} effective={effective} />
      ) : (
        <Notice
          level="info"
          text={trans.__('Finish the cluster on the Size tab, to see how this session fits it.')}
        />
      )}
      {kernel.started && <FromSpark notebook={notebook} kernel={kernel} />}
    </>
  );
}

export function SessionTab(): React.ReactElement {
  const { notebook } = usePanel();
  if (!notebook) {
    return (
      <Notice level="info" text={trans.__('No notebook is open. Open one to see its session.')} />
    );
  }
  const kernel = notebook.watcher.state;
  const texts = {
    none: trans.__('%1 has no kernel. Choose PySpark or Spark.', notebook.name),
    unknown: trans.__('Waiting for the kernel of %1, which is starting or busy.', notebook.name),
    other: trans.__(
      "The kernel of %1 is not sparkmagic's. Switch to PySpark or Spark.",
      notebook.name
    )
  };
  return (
    <>
      {kernel.kind === 'sparkmagic' ? (
        <Session notebook={notebook} kernel={kernel} />
      ) : (
        <Notice level="info" text={texts[kernel.kind]} />
      )}
      <CellFindings key={notebook.panel.id} notebook={notebook} />
    </>
  );
}
