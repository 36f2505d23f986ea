/** Asks the running Spark what it really has, through the kernel's own connection to Livy. */
import type { Kernel } from '@jupyterlab/services';
import * as z from 'zod/mini';
import { MASK, masked, SECRET_KEY, SECRET_VALUE } from '../core/settings/secrets';
import { trans } from '../core/words';
import { evaluate } from './evaluate';

const POLL_MS = 300;
const PATIENCE_MS = 60_000;
const MARK = 'spark-sizing:';

const pattern = ({ source }: RegExp): string => JSON.stringify(`(?i)${source}`);

/**
 * Each is one expression that gives nothing, so it leaves no variable, `_` or `res0`.
 * Livy shows a statement's output to others, so secrets are masked before it is printed.
 */
const STATEMENTS: Partial<Record<string, string>> = {
  python: `print((lambda spark, re: '${MARK}' + __import__('base64').b64encode(u'\\0'.join(
  [spark.version, str(len(spark._jsc.sc().statusTracker().getExecutorInfos()) - 1)] + (lambda conf: list(__import__('itertools').chain(*(
    (k, '${MASK}' if v not in ('true', 'false') and (re.search(${pattern(SECRET_KEY)}, k) or re.search(${pattern(SECRET_VALUE)}, v)) else v)
    for k, v in conf.items()))))(spark._jvm.scala.collection.JavaConverters.mapAsJavaMapConverter(spark._jsparkSession.conf().getAll()).asJava())
).encode('utf-8')).decode())(__import__('pyspark.sql').sql.SparkSession.builder.getOrCreate(), __import__('re')))`,
  scala: [
    `println({ val spark = org.apache.spark.sql.SparkSession.builder.getOrCreate();`,
    `val pairs = spark.conf.getAll.toSeq.flatMap { case (k, v) => Seq(k,`,
    `if (v != "true" && v != "false" && (${pattern(SECRET_KEY)}.r.findFirstIn(k).nonEmpty || ${pattern(SECRET_VALUE)}.r.findFirstIn(v).nonEmpty)) "${MASK}" else v) };`,
    `val all = Seq(spark.version, (spark.sparkContext.statusTracker.getExecutorInfos.length - 1).toString) ++ pairs;`,
    `"${MARK}" + java.util.Base64.getEncoder.encodeToString(all.mkString(0.toChar.toString).getBytes("UTF-8")) })`
  ].join(' ')
};

const sessionSchema = z.nullable(z.object({ state: z.string(), appId: z.nullish(z.string()) }));
const statementSchema = z.object({
  id: z.int(),
  state: z.string(),
  output: z.nullish(
    z.object({
      evalue: z.nullish(z.string()),
      data: z.nullish(z.object({ 'text/plain': z.optional(z.string()) }))
    })
  )
});

export interface IEffective {
  state: string;
  appId?: string;
  sparkVersion: string;
  executors: number;
  /** With secrets masked. */
  properties: Record<string, string>;
  readAt: Date;
}

export const canReadEffective = (language: string): boolean => language in STATEMENTS;

export const pause = (ms: number): Promise<void> =>
  new Promise(resolve => window.setTimeout(resolve, ms));

async function outputOf(kernel: Kernel.IKernelConnection, code: string): Promise<string> {
  const call = async (
    method: string,
    argument: string | number
  ): Promise<z.infer<typeof statementSchema>> =>
    statementSchema.parse(
      await evaluate(kernel, `session.http_client.${method}(session.id, ${argument})`)
    );
  const deadline = Date.now() + PATIENCE_MS;
  let statement = await call(
    'post_statement',
    `{'code': __import__('base64').b64decode('${btoa(code)}').decode()}`
  );
  while (statement.state === 'waiting' || statement.state === 'running') {
    if (Date.now() > deadline) {
      throw new Error(
        trans.__('Spark did not answer within a minute. It may be busy with other code.')
      );
    }
    await pause(POLL_MS);
    statement = await call('get_statement', statement.id);
  }
  const encoded = statement.output?.data?.['text/plain']?.split(MARK).at(1);
  if (encoded === undefined) {
    throw new Error(
      trans.__(
        'Spark could not report its settings: %1',
        statement.output?.evalue ?? statement.state
      )
    );
  }
  return new TextDecoder().decode(
    Uint8Array.from(atob(encoded.split(/\s/)[0]), char => char.charCodeAt(0))
  );
}

/** Runs a statement in the existing session, and never starts one. */
export async function readEffective(
  kernel: Kernel.IKernelConnection,
  language: string
): Promise<IEffective> {
  const session = sessionSchema.parse(
    await evaluate(kernel, 'session and session.http_client.get_session(session.id)').catch(
      (error: unknown) => {
        if (error instanceof Error && error.message.includes("'404'")) {
          return null;
        }
        throw error;
      }
    )
  );
  const code = STATEMENTS[language];
  if (!session || code === undefined || !['idle', 'busy'].includes(session.state)) {
    throw new Error(
      trans.__(
        'The session is no longer running (%1). Run the first cell with -f to start another.',
        session?.state ?? trans.__('Livy has dropped it')
      )
    );
  }
  const [sparkVersion, executors, ...pairs] = (await outputOf(kernel, code)).split('\0');
  const properties = pairs.flatMap((key, index) =>
    index % 2 === 0 ? [[key, masked(key, pairs[index + 1])] as const] : []
  );
  return {
    state: session.state,
    appId: session.appId ?? undefined,
    sparkVersion,
    executors: Number(executors),
    properties: Object.fromEntries(properties),
    readAt: new Date()
  };
}
