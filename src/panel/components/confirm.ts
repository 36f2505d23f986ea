import { Dialog, showDialog } from '@jupyterlab/apputils';

/** Asks before something that cannot be undone. Enter cancels. */
export async function confirm(
  title: string,
  body: Dialog.Body<unknown>,
  verb: string
): Promise<boolean> {
  const buttons = [Dialog.cancelButton(), Dialog.warnButton({ label: verb })];
  const { button } = await showDialog({ title, body, buttons, defaultButton: 0 });
  return button.accept;
}
