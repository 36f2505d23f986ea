import * as React from 'react';

export function Code({ label, text }: { label: string; text: string }): React.ReactElement {
  return (
    <pre className="jp-SparkSizing-code" role="group" aria-label={label} tabIndex={0}>
      {text}
    </pre>
  );
}
