import { Clipboard } from '@jupyterlab/apputils';
import * as React from 'react';
import { trans } from '../../core/words';

interface IActionProps extends Omit<React.ButtonHTMLAttributes<HTMLButtonElement>, 'onClick'> {
  kind?: 'primary' | 'plain' | 'danger' | 'link';
  onClick: () => unknown;
}

const CLASSES = {
  primary: 'jp-mod-styled jp-mod-accept',
  danger: 'jp-mod-styled jp-mod-warn',
  plain: 'jp-mod-styled',
  link: 'jp-SparkSizing-link'
};

/** A button in the style of JupyterLab's dialogs. */
export function Action({ kind = 'plain', onClick, ...rest }: IActionProps): React.ReactElement {
  return (
    <button
      type="button"
      className={`jp-SparkSizing-action ${CLASSES[kind]}`}
      onClick={() => void onClick()}
      {...rest}
    />
  );
}

export function Actions({ children }: React.PropsWithChildren): React.ReactElement {
  return <div className="jp-SparkSizing-actions">{children}</div>;
}

export function CopyAction({ text }: { text: string }): React.ReactElement {
  const [copied, setCopied] = React.useState<string>();
  const copy = (): void => {
    Clipboard.copyToSystem(text);
    setCopied(text);
  };
  return <Action onClick={copy}>{copied === text ? trans.__('Copied') : trans.__('Copy')}</Action>;
}
