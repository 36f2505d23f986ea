import * as React from 'react';
import { useKept } from './useKept';

interface IFoldProps extends React.PropsWithChildren {
  /** What follows a bracket may change, and the fold stays as it is. */
  title: string;
  /** Opens the fold when it turns true, as when a field inside is at fault. */
  attention?: boolean;
}

/** Its contents are worked out only while it is open. */
export function Fold({ title, attention = false, children }: IFoldProps): React.ReactElement {
  // Fixed at first, so that a fold does not shut when typing inside it changes its title.
  const [key] = React.useState(`fold ${title.split('(')[0].trim()}`);
  const [open, setOpen] = useKept(key, attention);
  React.useEffect(() => {
    if (attention) {
      setOpen(true);
    }
  }, [attention]);
  return (
    <details
      className="jp-SparkSizing-fold"
      open={open}
      onToggle={event => event.target === event.currentTarget && setOpen(event.currentTarget.open)}
    >
      <summary>{title}</summary>
      {open && <div className="jp-SparkSizing-stack">{children}</div>}
    </details>
  );
}
