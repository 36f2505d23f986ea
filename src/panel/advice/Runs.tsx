import * as React from 'react';
import { excerpt } from '../../core/reading/note';
import { trans } from '../../core/words';
import { listRuns, loadRun, type ILoadedRun } from '../../services/spark';
import { ConnectionFault, Failure } from '../cluster/Connection';
import { Action, Actions } from '../components/Action';
import { Select } from '../components/inputs';
import { Hint, Notice, Progress } from '../components/Notice';
import { useKept } from '../components/useKept';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';
import { RunComparison } from './RunComparison';
import { RunReport } from './RunReport';

const LIVE_LISTED = 50;

interface IReport {
  run: ILoadedRun;
  before?: ILoadedRun;
}

/** Applications by id: this notebook's, those that run now, and the latest on the History Server. */
function useChoices(): {
  choices: Map<string, string>;
  isLoading: boolean;
  error?: string;
  reload: () => void;
} {
  const { cluster, notebook, visible } = usePanel();
  const session = notebook?.watcher.session;
  const { run, result, running, error } = useTask<[string, string][]>();
  const reload = (): void =>
    void run(async signal => {
      await cluster.reconnect();
      const past = cluster.status?.services.history.configured
        ? await listRuns(cluster.server.until(signal))
        : [];
      return past.map(({ id, name, attempts }) => [
        id,
        `${excerpt(name, 30)} · ${new Date(attempts.at(0)?.startTime ?? 0).toLocaleString()}`
      ]);
    });
  React.useEffect(() => (visible ? reload() : undefined), [visible, session?.sessionId]);
  const own = session && (session.appId ?? cluster.snapshot?.own?.appId);
  const live =
    cluster.snapshot?.apps.filter(app => app.state === 'RUNNING').slice(0, LIVE_LISTED) ?? [];
  const mine = own ? [[own, trans.__("This notebook's session")] as const] : [];
  // A key keeps its first place and its last name.
  const choices = new Map([
    ...mine,
    ...(result ?? []),
    ...live.map(
      ({ id, name, user }) => [id, trans.__('%1 · %2, running', excerpt(name, 30), user)] as const
    ),
    ...mine
  ]);
  return { choices, isLoading: running, error, reload };
}

export function Runs(): React.ReactElement {
  const { cluster } = usePanel();
  const { choices, isLoading, error, reload } = useChoices();
  const [picked, setPicked] = useKept<{ run?: string; before?: string }>('picked runs', {});
  const [report, setReport] = useKept<IReport | undefined>('run report', undefined);
  const [done, setDone] = React.useState(0);
  const reading = useTask();
  const offered = (id: string | undefined): string | undefined =>
    id !== undefined && choices.has(id) ? id : undefined;
  const runId = offered(picked.run) ?? [...choices.keys()].at(0);
  const beforeId = picked.before === runId ? undefined : offered(picked.before);

  const analyse = (id: string): Promise<void> =>
    reading.run(async signal => {
      const server = cluster.server.until(signal);
      setDone(0);
      setReport(undefined);
      const [run, before] = await Promise.all([
        loadRun(server, id, setDone),
        beforeId === undefined ? undefined : loadRun(server, beforeId)
      ]);
      signal.throwIfAborted();
      setReport({ run, before });
    });

  const options = [...choices].map(([id, name]) => (
    <option key={id} value={id}>
      {name}
    </option>
  ));
  return (
    <>
      {runId === undefined ? (
        <>
          <ConnectionFault />
          {isLoading ? (
            <Progress text={trans.__('Looking for runs…')} />
          ) : (
            !cluster.error && (
              <Hint>{trans.__('There is no run yet. Run some Spark code first.')}</Hint>
            )
          )}
        </>
      ) : (
        <>
          <Select
            name="run"
            label={trans.__('Run')}
            value={runId}
            onChange={run => setPicked({ ...picked, run })}
          >
            {options}
          </Select>
          <Select
            name="before"
            label={trans.__('Compare with')}
            value={beforeId ?? ''}
            onChange={before => setPicked({ ...picked, before })}
          >
            <option value="">{trans.__('Nothing')}</option>
            {options.filter(option => option.key !== runId)}
          </Select>
          <Actions>
            {reading.running ? (
              <Action onClick={reading.cancel}>{trans.__('Cancel')}</Action>
            ) : (
              <Action kind="primary" onClick={() => analyse(runId)}>
                {trans.__('Analyse')}
              </Action>
            )}
            <Action disabled={isLoading} onClick={reload}>
              {trans.__('Refresh')}
            </Action>
          </Actions>
        </>
      )}
      {error !== undefined && !cluster.error && <Failure text={error} onRetried={reload} />}
      {reading.running && <Progress text={trans.__('Reading the run…')} done={done} />}
      {reading.error !== undefined && <Notice level="error" text={reading.error} />}
      {report && <h4>{excerpt(report.run.name)}</h4>}
      {report?.before && <RunComparison before={report.before} after={report.run} />}
      {report && <RunReport run={report.run} />}
    </>
  );
}
