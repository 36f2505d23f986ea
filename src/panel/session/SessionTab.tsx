import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import { fitInWords } from '../../core/sizing/fitInWords';
import { fitOn } from '../../core/sizing/predict';
import { trans } from '../../core/words';
import type { Sparkmagic } from '../../notebook/probe';
import { Hint, Notice } from '../components/Notice';
import { Table } from '../components/Table';
import { usePanel } from '../context';
import { sizingOf } from './comparison';

function Comparison({ asked }: Pick<Sparkmagic, 'asked'>): React.ReactElement {
  const { answer } = usePanel();
  if (answer instanceof SizingError) {
    return (
      <Notice
        level="info"
        text={trans.__('Finish the form on the Size tab, to compare this session with a plan.')}
      />
    );
  }
  const read = attempt(() => ({
    fit: fitOn(answer.yarn, asked, answer.apps),
    sizing: sizingOf(answer.yarn, asked)
  }));
  if (read instanceof SizingError) {
    return <Notice level="error" text={read.message} />;
  }
  const rows = [
    ...sizingOf(answer.yarn, {
      ...answer.plan.settings,
      conf: { ...answer.conf, ...answer.plan.settings.conf }
    })
  ].map(([name, planned]) => {
    const marked = read.sizing.get(name) !== planned;
    return {
      cells: [name, planned, `${marked ? '≠ ' : ''}${read.sizing.get(name) ?? ''}`],
      marked
    };
  });
  return (
    <>
      <Notice
        level={read.fit.limit === 'none' ? 'success' : 'warning'}
        text={fitInWords(read.fit)}
      />
      <Table
        label={trans.__('Settings')}
        head={[trans.__('Setting'), trans.__('Planned'), trans.__('Asked')]}
        rows={rows}
      />
      <Hint>
        {trans.__('Defaults from the profile and from Spark fill what was not asked for.')}
      </Hint>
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
  if (kernel.kind !== 'sparkmagic') {
    const texts = {
      none: trans.__('%1 has no kernel. Choose PySpark or Spark.', notebook.name),
      unknown: trans.__('Waiting for the kernel of %1, which is starting or busy.', notebook.name),
      other: trans.__(
        "The kernel of %1 is not sparkmagic's. Switch to PySpark or Spark.",
        notebook.name
      )
    };
    return <Notice level="info" text={texts[kernel.kind]} />;
  }
  return (
    <>
      <h3 className="jp-SparkSizing-headline">
        {kernel.started
          ? trans.__('Session %1 is running', kernel.sessionId ?? '')
          : trans.__('No session yet')}
      </h3>
      <Hint>
        {kernel.started
          ? notebook.name
          : trans.__('The first Spark code in %1 starts one, with these settings.', notebook.name)}
      </Hint>
      {!kernel.current && (
        <Hint>{trans.__('The kernel is busy; this is its last known state.')}</Hint>
      )}
      <Comparison asked={kernel.asked} />
    </>
  );
}
