import type { Kernel } from '@jupyterlab/services';
import * as z from 'zod/mini';

/**
 * Evaluated as a user expression beside empty code: any real code would go to
 * Spark and start a session. Base64 spares us from parsing a Python repr.
 */
const EXPRESSION = `(lambda magics, config: __import__('base64').b64encode(__import__('json').dumps(
  None if magics is None else (lambda session: {
    'started': magics.session_started,
    'language': magics.language,
    'fatalError': magics.fatal_error_message if magics.fatal_error and not getattr(magics, 'allow_retry_fatal', False) else None,
    'sessionId': getattr(session, 'id', None),
    'appId': getattr(session, '_app_id', None),
    'configs': config.session_configs(),
    'defaults': getattr(config, 'session_configs_defaults', dict)(),
    'asked': config.get_session_properties(magics.language),
  })(magics.spark_controller.session_manager.sessions.get(magics.session_name)), default=str).encode()).decode()
)(get_ipython().magics_manager.registry.get('KernelMagics'), __import__('sys').modules.get('sparkmagic.utils.configuration'))`;

const body = z.record(z.string(), z.unknown());

const sparkmagicSchema = z.object({
  /** Stays true after Livy has dropped the session, and `-f` is still needed then. */
  started: z.boolean(),
  language: z.string(),
  /** The failed start that the kernel now repeats. */
  fatalError: z.nullable(z.string()),
  sessionId: z.nullable(z.int()),
  appId: z.nullable(z.string()),
  /** `session_configs`, which a `%%configure` cell replaces. */
  configs: body,
  /** `session_configs_defaults`, which it does not. */
  defaults: body,
  /** The request that Livy got, or will get. */
  asked: body
});

export type Sparkmagic = z.infer<typeof sparkmagicSchema>;

const replySchema = z.object({
  sizing: z.object({ data: z.object({ 'text/plain': z.string() }) })
});

/** Evaluates a Python expression that gives base64-encoded JSON. Undefined if the kernel cannot. */
export async function evaluate(
  kernel: Kernel.IKernelConnection,
  expression: string,
  onTurn?: () => void
): Promise<unknown> {
  const future = kernel.requestExecute({
    code: '',
    silent: true,
    store_history: false,
    allow_stdin: false,
    stop_on_error: false,
    user_expressions: { sizing: expression }
  });
  future.onIOPub = () => onTurn?.();
  const { content } = await future.done;
  if (content.status !== 'ok') {
    throw new Error(`The kernel answered "${content.status}".`);
  }
  const repr = replySchema.safeParse(content.user_expressions).data?.sizing.data['text/plain'];
  const encoded = /^u?'([\w+/=]+)'$/.exec(repr ?? '');
  return encoded ? JSON.parse(atob(encoded[1])) : undefined;
}

/**
 * Null for a kernel that is not sparkmagic's, whatever its name.
 *
 * @param onTurn - Called once the kernel has finished all that was queued before the probe.
 */
export async function probe(
  kernel: Kernel.IKernelConnection,
  onTurn: () => void
): Promise<Sparkmagic | null> {
  const reply = await evaluate(kernel, EXPRESSION, onTurn);
  return reply === undefined || reply === null ? null : sparkmagicSchema.parse(reply);
}
