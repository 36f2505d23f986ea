import * as React from 'react';
import { trans } from '../../core/words';
import { usePanel } from '../context';
import { Runs } from './Runs';
import { NotebookAdvice, PastedAdvice } from './TextAdvice';

export function AdviceTab(): React.ReactElement {
  const { notebook } = usePanel();
  return (
    <>
      {notebook && (
        <>
          <h3 className="jp-SparkSizing-section">{trans.__('In this notebook')}</h3>
          <NotebookAdvice notebook={notebook} />
        </>
      )}
      <h3 className="jp-SparkSizing-section">{trans.__('A run')}</h3>
      <Runs />
      <h3 className="jp-SparkSizing-section">{trans.__('Pasted text')}</h3>
      <PastedAdvice />
    </>
  );
}
