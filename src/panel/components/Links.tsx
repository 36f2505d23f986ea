import * as React from 'react';
import type { ILink } from '../../services/links';

export function Links({ links }: { links: ILink[] }): React.ReactElement {
  return (
    <p className="jp-SparkSizing-links">
      {links.map(({ label, href }) => (
        <a key={href} href={href} target="_blank" rel="noopener noreferrer">
          {label}
        </a>
      ))}
    </p>
  );
}
