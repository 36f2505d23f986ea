import type { Kernel } from '@jupyterlab/services';
import * as z from 'zod/mini';
import { evaluate, ExpressionError } from './evaluate';

const EXPRESSION = `None if magics is None else {
  'started': magics.session_started,
  'language': magics.language,
  'fatalError': magics.fatal_error_message if magics.fatal_error and not getattr(magics, 'allow_retry_fatal', False) else None,
  'sessionId': getattr(session, 'id', None),
  'status': getattr(session, 'status', None),
  'appId': getattr(session, '_app_id', None),
  'configs': config.session_configs(),
  'defaults': getattr(config, 'session_configs_defaults', dict)(),
  'asked': config.get_session_properties(magics.language),
}`;

const body = z.record(z.string(), z.unknown());

const sparkmagicSchema = z.object({
  /** Stays true after Livy has dropped the session, and `-f` is still needed then. */
  started: z.boolean(),
  language: z.string(),
  /** The failed start that the kernel now repeats. */
  fatalError: z.nullable(z.string()),
  sessionId: z.nullable(z.int()),
  /** Livy's word for the session, when the kernel last asked. */
  status: z.nullable(z.string()),
  appId: z.nullable(z.string()),
  /** `session_configs`, which a `%%configure` cell replaces. */
  configs: body,
  /** `session_configs_defaults`, which it does not. */
  defaults: body,
  /** The request that Livy got, or will get. */
  asked: body
});

export type Sparkmagic = z.infer<typeof sparkmagicSchema>;

/** Null for a kernel that is not sparkmagic's, whatever its name. */
export async function probe(
  kernel: Kernel.IKernelConnection,
  onTurn: () => void
): Promise<Sparkmagic | null> {
  try {
    return z.nullable(sparkmagicSchema).parse(await evaluate(kernel, EXPRESSION, onTurn));
  } catch (error) {
    if (error instanceof ExpressionError) {
      return null;
    }
    throw error;
  }
}
