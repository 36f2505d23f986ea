import type { JupyterFrontEnd } from '@jupyterlab/application';
import { ellipsesIcon, ToolbarButtonComponent } from '@jupyterlab/ui-components';
import * as React from 'react';
import { trans } from '../core/words';
import type { PlanModel } from '../model/plan';
import { TAB_IDS, type TabId } from '../model/storedState';
import type { Workspace } from '../model/workspace';
import { AdviceTab } from './advice/AdviceTab';
import { ClusterTab } from './cluster/ClusterTab';
import { Boundary } from './components/Boundary';
import { openImport } from './dialogs/openImport';
import { openPanelMenu } from './menu';
import { SessionTab } from './session/SessionTab';
import { useModels } from './shared/useModels';
import { SizeTab } from './size/SizeTab';

interface IPanelProps {
  app: JupyterFrontEnd;
  workspace: Workspace;
}

function FaultCount({ plan }: { plan: PlanModel }): React.ReactElement | null {
  useModels(plan);
  const faults = plan.cellFindings.filter(({ level }) => level !== 'info').length;
  const label = trans._n('%1 fault in the cell', '%1 faults in the cell', faults);
  return faults === 0 ? null : (
    <span className="jp-SparkSizing-count" role="img" aria-label={label} title={label}>
      {faults}
    </span>
  );
}

function TabList({ workspace }: { workspace: Workspace }): React.ReactElement {
  const { tab, active } = workspace;
  const labels = {
    size: trans.__('Size'),
    session: trans.__('Session'),
    cluster: trans.__('Cluster'),
    advice: trans.__('Advice')
  };
  const onKeyDown = (event: React.KeyboardEvent<HTMLElement>): void => {
    const at = TAB_IDS.indexOf(tab);
    const targets: Partial<Record<string, number>> = {
      ArrowRight: at + 1,
      ArrowLeft: at - 1,
      Home: 0,
      End: -1
    };
    const target = targets[event.key];
    if (target !== undefined) {
      const index = (target + TAB_IDS.length) % TAB_IDS.length;
      event.preventDefault();
      event.currentTarget.querySelectorAll('button')[index].focus();
      workspace.showTab(TAB_IDS[index]);
    }
  };
  return (
    <div
      className="jp-SparkSizing-tabs"
      role="tablist"
      aria-label={trans.__('Spark Sizing')}
      onKeyDown={onKeyDown}
    >
      {TAB_IDS.map(id => (
        <button
          key={id}
          id={`spark-sizing-tab-${id}`}
          role="tab"
          aria-selected={id === tab}
          tabIndex={id === tab ? 0 : -1}
          onClick={() => workspace.showTab(id)}
        >
          {labels[id]}
          {id === 'session' && <FaultCount plan={active.plan} />}
        </button>
      ))}
    </div>
  );
}

function Tab({ app, workspace }: IPanelProps): React.ReactElement {
  const { plan, session, advice } = workspace.active;
  const showTab = (tab: TabId): void => workspace.showTab(tab);
  switch (workspace.tab) {
    case 'size':
      return (
        <SizeTab
          plan={plan}
          advice={advice}
          reader={workspace.reader}
          folds={workspace.folds}
          showTab={showTab}
        />
      );
    case 'session':
      return (
        <SessionTab
          session={session}
          plan={plan}
          showTab={showTab}
          run={command => app.commands.execute(command)}
        />
      );
    case 'cluster':
      return <ClusterTab plan={plan} reader={workspace.reader} operation={workspace.operation} />;
    case 'advice':
      return <AdviceTab advice={advice} showTab={showTab} />;
  }
}

export function Panel({ app, workspace }: IPanelProps): React.ReactElement {
  useModels(workspace);
  // React keeps the header's first handlers, so no notebook's models may be named here.
  const { tab } = workspace;
  const header = React.useRef<HTMLDivElement>(null);
  const onDrop = (event: React.DragEvent): void => {
    const file = event.dataTransfer.files.item(0);
    if (file) {
      event.preventDefault();
      void openImport(workspace, importer => importer.openFile(file));
    }
  };
  return (
    <>
      <div className="jp-SparkSizing-header" ref={header}>
        <h2>{trans.__('Spark Sizing')}</h2>
        <ToolbarButtonComponent
          icon={ellipsesIcon}
          tooltip={trans.__('Import, export and profiles')}
          onClick={() => header.current && openPanelMenu(header.current, app, workspace)}
        />
      </div>
      <TabList workspace={workspace} />
      <div
        // Nothing that a view holds goes along to another notebook.
        key={`${tab} ${workspace.active.plan.document?.panel.id ?? ''}`}
        className="jp-SparkSizing-tab"
        role="tabpanel"
        aria-labelledby={`spark-sizing-tab-${tab}`}
        onDragOver={event => event.dataTransfer.types.includes('Files') && event.preventDefault()}
        onDrop={onDrop}
      >
        <Boundary>
          <Tab app={app} workspace={workspace} />
        </Boundary>
      </div>
    </>
  );
}
