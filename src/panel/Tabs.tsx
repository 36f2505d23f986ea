import * as React from 'react';
import { trans } from '../core/words';
import { AdviceTab } from './advice/AdviceTab';
import { ClusterTab } from './cluster/ClusterTab';
import { Boundary } from './components/Boundary';
import { usePanel } from './context';
import { SessionTab } from './session/SessionTab';
import { SizeTab } from './size/SizeTab';

const TABS = {
  size: { label: () => trans.__('Size'), Body: SizeTab },
  session: { label: () => trans.__('Session'), Body: SessionTab },
  cluster: { label: () => trans.__('Cluster'), Body: ClusterTab },
  advice: { label: () => trans.__('Advice'), Body: AdviceTab }
};

export type TabId = keyof typeof TABS;

const TAB_IDS = Object.keys(TABS) as TabId[];

export function isTab(value: unknown): value is TabId {
  return TAB_IDS.some(id => id === value);
}

export function Tabs({ current }: { current: TabId }): React.ReactElement {
  const { showTab, importer, cellFindings } = usePanel();
  const faults = cellFindings.filter(({ level }) => level !== 'info').length;
  const { Body } = TABS[current];

  const onKeyDown = (event: React.KeyboardEvent<HTMLElement>): void => {
    const at = TAB_IDS.indexOf(current);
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
      showTab(TAB_IDS[index]);
    }
  };

  const onDrop = (event: React.DragEvent): void => {
    const file = event.dataTransfer.files.item(0);
    if (file) {
      event.preventDefault();
      showTab('size');
      void importer.openFile(file);
    }
  };

  return (
    <>
      <h2 className="jp-SparkSizing-title">{trans.__('Spark Sizing')}</h2>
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
            aria-selected={id === current}
            tabIndex={id === current ? 0 : -1}
            onClick={() => showTab(id)}
          >
            {TABS[id].label()}
            {id === 'session' && faults > 0 && (
              <span
                className="jp-SparkSizing-badge"
                role="img"
                aria-label={trans._n('%1 fault in the cell', '%1 faults in the cell', faults)}
              >
                {faults}
              </span>
            )}
          </button>
        ))}
      </div>
      <div
        key={current}
        className="jp-SparkSizing-body"
        role="tabpanel"
        aria-labelledby={`spark-sizing-tab-${current}`}
        tabIndex={0}
        onDragOver={event => event.dataTransfer.types.includes('Files') && event.preventDefault()}
        onDrop={onDrop}
      >
        <Boundary>
          <Body />
        </Boundary>
      </div>
    </>
  );
}
