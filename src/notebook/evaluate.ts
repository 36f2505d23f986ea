import type { Kernel } from '@jupyterlab/services';
import * as z from 'zod/mini';
import { trans } from '../core/words';

const replySchema = z.object({
  sizing: z.object({
    evalue: z.optional(z.string()),
    data: z.optional(z.object({ 'text/plain': z.string() }))
  })
});

/** The kernel answered, but not with a value: it is not Python, or the expression raised. */
export class ExpressionError extends Error {}

/**
 * Evaluates Python in the kernel itself, as a user expression beside empty code:
 * any real code would go to Spark and start a session. Base64 spares us from
 * parsing a Python repr.
 *
 * @param expression - Gives JSON-able data. It sees `magics` and `config`, None outside sparkmagic, and `session`.
 * @param onTurn - Called once the kernel has finished all that was queued before.
 */
export async function evaluate(
  kernel: Kernel.IKernelConnection,
  expression: string,
  onTurn?: () => void
): Promise<unknown> {
  const sizing = `(lambda magics, config: (lambda session: __import__('base64').b64encode(
    __import__('json').dumps(${expression}, default=str).encode()).decode()
  )(magics and magics.spark_controller.session_manager.sessions.get(magics.session_name))
  )(get_ipython().magics_manager.registry.get('KernelMagics'), __import__('sys').modules.get('sparkmagic.utils.configuration'))`;
  const future = kernel.requestExecute({
    code: '',
    silent: true,
    store_history: false,
    allow_stdin: false,
    stop_on_error: false,
    user_expressions: { sizing }
  });
  future.onIOPub = () => onTurn?.();
  const { content } = await future.done;
  if (content.status !== 'ok') {
    throw new Error(trans.__('The kernel answered "%1".', content.status));
  }
  const reply = replySchema.safeParse(content.user_expressions).data?.sizing;
  const encoded = /^u?'([\w+/=]+)'$/.exec(reply?.data?.['text/plain'] ?? '');
  if (!encoded) {
    throw new ExpressionError(reply?.evalue);
  }
  return JSON.parse(atob(encoded[1]));
}
