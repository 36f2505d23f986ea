import * as React from 'react';
import type { IApp, ISnapshot } from '../../core/live/snapshot';
import { whyWaiting } from '../../core/live/waiting';
import { excerpt } from '../../core/reading/note';
import { roughDuration, roughSize } from '../../core/sizes';
import { trans } from '../../core/words';
import { appLinks } from '../../services/links';
import { killApp } from '../../services/yarn';
import { Action } from '../components/Action';
import { confirm } from '../components/confirm';
import { TextInput } from '../components/inputs';
import { Links } from '../components/Links';
import { Hint, Notice } from '../components/Notice';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';

const SHOWN = 30;
const SEARCHED_FROM = 8;

function AppCard({ app, snapshot }: { app: IApp; snapshot: ISnapshot }): React.ReactElement {
  const { cluster } = usePanel();
  const killing = useTask<boolean>();
  const isOwn = app.id === snapshot.own?.appId;
  const kill = async (): Promise<boolean> => {
    const body = trans.__(
      '%1 belongs to %2. Its running work and its variables are lost.',
      app.id,
      app.user
    );
    const isSure = await confirm(trans.__('Kill "%1"?', excerpt(app.name)), body, trans.__('Kill'));
    if (isSure) {
      await killApp(cluster.server, app.id);
      await cluster.refresh();
    }
    return isSure;
  };
  const states: Partial<Record<string, string>> = {
    RUNNING: trans.__('running'),
    ACCEPTED: trans.__('waiting'),
    SUBMITTED: trans.__('submitted')
  };
  const facts = [
    app.user,
    app.queue,
    roughSize(app.held.memoryMb),
    trans._n('%1 container', '%1 containers', app.containers),
    `${states[app.state] ?? app.state} ${roughDuration(app.elapsedMs)}`
  ];
  return (
    <li className="jp-SparkSizing-card" aria-label={app.name}>
      <h4>
        {excerpt(app.name)}{' '}
        {isOwn && <span className="jp-SparkSizing-badge">{trans.__('this notebook')}</span>}{' '}
        {app.session?.state === 'idle' && (
          <span className="jp-SparkSizing-badge">{trans.__('idle session')}</span>
        )}
      </h4>
      <Hint>{facts.join(' · ')}</Hint>
      {app.state === 'ACCEPTED' && <p>{whyWaiting(snapshot, app)}</p>}
      {killing.error !== undefined && <Notice level="error" text={killing.error} />}
      <div className="jp-SparkSizing-line">
        <Links links={cluster.status ? appLinks(cluster.status, app) : []} />
        <Action kind="link" disabled={killing.result === true} onClick={() => killing.run(kill)}>
          {killing.result ? trans.__('Ending…') : trans.__('Kill')}
        </Action>
      </div>
    </li>
  );
}

export function Apps({ snapshot }: { snapshot: ISnapshot }): React.ReactElement {
  const [query, setQuery] = React.useState('');
  const sorted = React.useMemo(() => {
    const rank = (app: IApp): number =>
      app.id === snapshot.own?.appId ? 0 : app.state === 'RUNNING' ? 2 : 1;
    return [...snapshot.apps].sort(
      (a, b) => rank(a) - rank(b) || b.held.memoryMb - a.held.memoryMb || a.id.localeCompare(b.id)
    );
  }, [snapshot]);
  const wanted = query.trim().toLowerCase();
  const found = sorted.filter(app =>
    `${app.name} ${app.user} ${app.queue} ${app.id} ${app.state} ${app.session?.state ?? ''}`
      .toLowerCase()
      .includes(wanted)
  );
  return (
    <>
      <h3 className="jp-SparkSizing-section">{trans.__('Apps (%1)', sorted.length)}</h3>
      {(sorted.length >= SEARCHED_FROM || query !== '') && (
        <TextInput label={trans.__('Search')} value={query} onChange={setQuery} />
      )}
      {found.length === 0 && (
        <Hint>
          {sorted.length === 0 ? trans.__('Nothing is running.') : trans.__('No app matches.')}
        </Hint>
      )}
      <ul className="jp-SparkSizing-cards">
        {found.slice(0, SHOWN).map(app => (
          <AppCard key={app.id} app={app} snapshot={snapshot} />
        ))}
      </ul>
      {found.length > SHOWN && (
        <Hint>{trans.__('And %1 more. Search to find them.', found.length - SHOWN)}</Hint>
      )}
    </>
  );
}
