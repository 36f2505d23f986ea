import * as React from 'react';

export interface ISegment {
  size: number;
  tone: 'main' | 'second' | 'third' | 'muted';
  /** Shown where there is room. */
  text?: string;
}

/** Segments side by side, to scale; what they leave of `whole` stays empty. */
export function Bar({
  label,
  whole,
  segments
}: {
  label: string;
  whole: number;
  segments: ISegment[];
}): React.ReactElement {
  return (
    <div className="jp-SparkSizing-bar" role="img" aria-label={label} title={label}>
      {segments.map(({ size, tone, text }, index) => (
        <span
          key={index}
          className={`jp-mod-${tone}`}
          style={{ width: `${(100 * size) / Math.max(1, whole)}%` }}
        >
          {text}
        </span>
      ))}
    </div>
  );
}

export function Swatch({ tone, text }: Omit<ISegment, 'size'>): React.ReactElement {
  return (
    <span className={`jp-SparkSizing-swatch jp-mod-${tone}`} aria-hidden="true">
      {text}
    </span>
  );
}
