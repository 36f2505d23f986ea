import * as React from 'react';
import { SizingError } from '../../core/errors';
import { roughSize } from '../../core/sizes';
import { readApplication, type IApplication } from '../../core/sizing/application';
import { limitInWords } from '../../core/sizing/fitInWords';
import { trans } from '../../core/words';
import { Fold } from '../components/Fold';
import { Hint, Notice } from '../components/Notice';
import { usePanel } from '../context';
import type { IAnswer } from '../planner';
import { CellSection } from './CellSection';
import { ClusterSection } from './ClusterSection';
import { CopyAs } from './CopyAs';
import { useFaultyField } from './fields';
import { ImportSection } from './ImportSection';
import { InsideExecutor } from './InsideExecutor';
import { NodePicture } from './NodePicture';
import { Recipes } from './Recipes';
import { RequestSection } from './RequestSection';
import { Steps } from './Steps';

function headlineOf({ asked, dynamic, executor }: IApplication): string {
  const count = dynamic
    ? trans._n('Up to %1 executor', 'Up to %1 executors', asked)
    : trans._n('%1 executor', '%1 executors', asked);
  return [count, trans._n('%1 core', '%1 cores', executor.vcores), roughSize(executor.heapMb)].join(
    ' × '
  );
}

function Answer({ answer }: { answer: IAnswer }): React.ReactElement {
  const { plan, apps, yarn, conf } = answer;
  const app = readApplication(yarn, { ...plan.settings, conf: { ...conf, ...plan.settings.conf } });
  const fits =
    apps > 1
      ? trans.__('Each of the %1 apps gets all %2.', apps, app.asked)
      : trans._n('It fits.', 'All %1 fit.', app.asked);
  return (
    <>
      <div className="jp-SparkSizing-answer" role="status">
        <h3 className="jp-SparkSizing-headline">{headlineOf(app)}</h3>
        <p>
          {fits} {limitInWords(plan.bound)}
        </p>
      </div>
      <NodePicture answer={answer} app={app} />
      {plan.notes.map(text => (
        <Notice key={text} level="info" text={text} />
      ))}
      <Fold title={trans.__('Inside one executor')}>
        <InsideExecutor app={app} />
      </Fold>
      <Fold title={trans.__('How this was worked out')}>
        <Steps answer={answer} app={app} />
      </Fold>
      <Fold title={trans.__('Compare with common recipes')}>
        <Recipes answer={answer} />
      </Fold>
      <Fold title={trans.__('Copy as…')}>
        <CopyAs answer={answer} />
      </Fold>
      <CellSection answer={answer} />
    </>
  );
}

function NoAnswer({ error }: { error: SizingError }): React.ReactElement {
  const { cluster } = usePanel();
  const isWaiting = error.field === 'freeNow' && !cluster.error && !cluster.snapshot;
  return (
    <div className="jp-SparkSizing-answer">
      {useFaultyField() === undefined ? (
        <Notice level={isWaiting ? 'info' : 'error'} text={error.message} />
      ) : (
        <Hint>{trans.__('Mend the marked field to see a plan.')}</Hint>
      )}
    </div>
  );
}

export function SizeTab(): React.ReactElement {
  const { answer } = usePanel();
  return (
    <>
      <ClusterSection />
      <RequestSection />
      <ImportSection />
      {answer instanceof SizingError ? <NoAnswer error={answer} /> : <Answer answer={answer} />}
    </>
  );
}
