import * as React from 'react';
import type { IResources } from '../../core/cluster/yarn';
import { SizingError } from '../../core/errors';
import { queueNamed, type ISnapshot } from '../../core/live/snapshot';
import { whyNextWaits } from '../../core/live/waiting';
import { roughSize } from '../../core/sizes';
import { trans } from '../../core/words';
import { Bar } from '../components/Bar';
import { Fold } from '../components/Fold';
import { Hint, Notice } from '../components/Notice';
import { usePanel } from '../context';

const QUEUES_SHOWN = 50;

function Meter({
  label,
  used,
  whole,
  say
}: {
  label: string;
  used: number;
  whole: number;
  say: (value: number) => string;
}): React.ReactElement {
  const figures = trans.__('%1 of %2', say(used), say(whole));
  return (
    <div className="jp-SparkSizing-meter">
      <span>{label}</span>
      <span>{figures}</span>
      <Bar
        label={`${label}: ${figures}`}
        whole={Math.max(used, whole)}
        segments={[{ size: used, tone: 'main' }]}
      />
    </div>
  );
}

function Meters({ used, whole }: { used: IResources; whole: IResources }): React.ReactElement {
  return (
    <>
      <Meter
        label={trans.__('Memory')}
        used={used.memoryMb}
        whole={whole.memoryMb}
        say={roughSize}
      />
      <Meter label={trans.__('Vcores')} used={used.vcores} whole={whole.vcores} say={String} />
    </>
  );
}

export function Usage({ snapshot }: { snapshot: ISnapshot }): React.ReactElement {
  const { answer, profile } = usePanel();
  const driverMb = answer instanceof SizingError ? undefined : answer.plan.fit.driverContainerMb;
  const own = queueNamed(snapshot, profile?.yarn.queue?.name ?? 'default');
  const reason = own && whyNextWaits(snapshot, own, driverMb);
  return (
    <>
      <h3 className="jp-SparkSizing-headline">
        {trans._n('%1 running node', '%1 running nodes', snapshot.nodes.length)}
      </h3>
      <Meters used={snapshot.used} whole={snapshot.total} />
      {own && reason !== undefined && (
        <Notice
          level="warning"
          text={`${trans.__('The next app in %1 would not start.', own.queue.name)} ${reason}`}
        />
      )}
      <Fold title={trans.__('Queues (%1)', snapshot.queues.length)}>
        {snapshot.queues.slice(0, QUEUES_SHOWN).map(state => {
          const full = whyNextWaits(snapshot, state, driverMb);
          return (
            <React.Fragment key={state.path}>
              <h4>{state.queue.name}</h4>
              <Meters used={state.used} whole={state.limit} />
              {full !== undefined && (
                <Hint>{`${trans.__('The next app would wait.')} ${full}`}</Hint>
              )}
            </React.Fragment>
          );
        })}
        {snapshot.queues.length > QUEUES_SHOWN && (
          <Hint>{trans.__('And %1 more.', snapshot.queues.length - QUEUES_SHOWN)}</Hint>
        )}
      </Fold>
    </>
  );
}
