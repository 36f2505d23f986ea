import * as React from 'react';
import { roughBytes } from '../../core/sizes';
import { trans } from '../../core/words';
import { Action } from './Action';
import { TextInput, type IInputProps } from './inputs';

/** A browser takes seconds to lay out megabytes in a text box. */
const LONGEST_SHOWN = 50_000;

/** A text box that holds a long paste without showing it. */
export function PasteBox({
  value,
  onChange,
  ...rest
}: IInputProps & { placeholder?: string }): React.ReactElement {
  const onPaste = (event: React.ClipboardEvent): void => {
    const text = event.clipboardData.getData('text/plain');
    if (text.length > LONGEST_SHOWN) {
      event.preventDefault();
      onChange(text);
    }
  };
  if (value.length > LONGEST_SHOWN) {
    return (
      <div className="jp-SparkSizing-line">
        <p>{trans.__('%1 pasted.', roughBytes(value.length))}</p>
        <Action kind="link" onClick={() => onChange('')}>
          {trans.__('Clear')}
        </Action>
      </div>
    );
  }
  return (
    <div onPaste={onPaste}>
      <TextInput wide value={value} onChange={onChange} {...rest} />
    </div>
  );
}
