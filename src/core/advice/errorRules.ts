/** The families of failure, the most specific first. */
import { roundUp } from '../arithmetic';
import { BYTES_IN_MB, exactSize, GB, parseReportedBytes, roughSize, sparkSize } from '../sizes';
import { heapWithin } from '../sizing/containers';
import { trans } from '../words';
import { planRemedy, type IFinding, type ISizing, type Remedy } from './finding';
import {
  fewerCores,
  largerDriver,
  moreHeap,
  moreOverhead,
  noBroadcasts,
  partitions,
  snippets
} from './remedies';

export interface ISighting {
  /** From the sign onwards, on one line. */
  after: string;
  /** What stands just before the sign. */
  before: string;
  sizing: ISizing;
}

export interface IErrorRule {
  code: string;
  /** No quantifier is unbounded, so a search takes linear time. */
  sign: RegExp;
  /** Decides where the sign alone does not. */
  holds?(after: string): boolean;
  explain(sighting: ISighting): Pick<IFinding, 'title' | 'explanation' | 'remedies'>;
}

const KRYO_MOST_MB = 2047;
const SIZE = String.raw`(\d{1,9}(?:\.\d{1,3})? ?[KMGT]i?B)`;

function numberIn(text: string, pattern: RegExp): number | undefined {
  const digits = pattern.exec(text)?.slice(1).find(Boolean);
  return digits === undefined ? undefined : Number(digits);
}

function sizeIn(text: string, pattern: string): number | undefined {
  const bytes = parseReportedBytes(new RegExp(pattern.replace('SIZE', SIZE)).exec(text)?.[1] ?? '');
  return bytes && Math.round(bytes / BYTES_IN_MB);
}

const tab = (id: 'session' | 'cluster', label: string): Remedy => ({ kind: 'tab', tab: id, label });
const seeCluster = (): Remedy => tab('cluster', trans.__('See who holds the cluster'));

/** A refusal names the cluster's real maximum. */
function tooLarge(
  title: string,
  unpin: 'executorMemory' | 'driverMemory',
  text: string
): ReturnType<IErrorRule['explain']> {
  const mb = numberIn(
    text,
    /max threshold \((\d{1,9}) ?MB\)|maxMemory=(\d{1,9})|maximum allowed allocation=<memory:(\d{1,9})/i
  );
  return {
    title,
    explanation:
      mb === undefined
        ? trans.__('With its overhead, it is above the largest container that YARN allows.')
        : trans.__(
            'The largest container here is %1, which holds a heap of %2 at most.',
            exactSize(mb),
            exactSize(Math.max(0, heapWithin(mb)))
          ),
    remedies: [
      planRemedy(
        mb === undefined
          ? trans.__('Let the plan choose')
          : trans.__('Plan for %1 at most', exactSize(mb)),
        {
          maxAllocationMb: mb,
          unpin: unpin === 'executorMemory' ? [unpin, 'executorOverhead'] : [unpin]
        }
      )
    ]
  };
}

/** Hadoop 3.3 refuses either resource in the same words; only the figures tell them apart. */
function refusedResource(text: string): 'memory' | 'vcores' | undefined {
  const match =
    /^requested resource is greater.*?<memory:(\d{1,12}).*?allocation=<memory:(\d{1,12})/i.exec(
      text
    );
  return match ? (Number(match[1]) > Number(match[2]) ? 'memory' : 'vcores') : undefined;
}

export const ERROR_RULES: IErrorRule[] = [
  {
    code: 'executor-too-large',
    sign: /Required executor memory \(\d|requested memory < 0, or requested memory > max|requested resource type=\[memory-mb\]|requested resource is greater than maximum allowed/i,
    holds: after => refusedResource(after) !== 'vcores',
    explain: ({ after }) =>
      tooLarge(trans.__('YARN refused an executor this large.'), 'executorMemory', after)
  },
  {
    code: 'driver-too-large',
    sign: /Required AM memory \(\d/i,
    explain: ({ after }) =>
      tooLarge(trans.__('YARN refused a driver this large.'), 'driverMemory', after)
  },
  {
    code: 'too-many-cores',
    sign: /requestedVirtualCores=\d|requested resource type=\[vcores\]|requested resource is greater than maximum allowed/i,
    holds: after => refusedResource(after) !== 'memory',
    explain: ({ after }) => {
      const most = numberIn(
        after,
        /maxVirtualCores=(\d{1,4})|maximum allowed allocation=<memory:\d{1,12}, vCores:(\d{1,4})/i
      );
      return {
        title: trans.__('YARN refused an executor with this many cores.'),
        explanation:
          most === undefined
            ? trans.__('A container may have fewer.')
            : trans.__('A container may have %1 at most.', most),
        remedies: [
          planRemedy(trans.__('Plan with fewer cores'), {
            maxAllocationVcores: most,
            unpin: ['executorCores']
          })
        ]
      };
    }
  },
  {
    code: 'virtual-memory',
    sign: /is running (?:\d{1,15}B )?beyond (?:the ')?virtual'? memory limit|exceeding virtual memory limits|exceeding memory limits\.\s{0,3}[\d.]{1,12} ?\w{1,3} of [\d.]{1,12} ?\w{1,3} virtual memory/i,
    explain: ({ sizing }) => ({
      title: trans.__('YARN killed a container for its virtual memory.'),
      explanation: trans.__(
        'A JVM reserves far more than it uses. An administrator can raise yarn.nodemanager.vmem-pmem-ratio; more overhead is a stopgap.'
      ),
      remedies: moreOverhead(sizing)
    })
  },
  {
    code: 'container-memory',
    sign: /is running (?:\d{1,15}B )?beyond (?:the ')?physical'? memory limit|exceeding physical memory limits|exceeding memory limits(?!\.\s{0,3}[\d.]{1,12} ?\w{1,3} of [\d.]{1,12} ?\w{1,3} virtual)/i,
    explain: ({ after, before, sizing }) => {
      const usedMb = sizeIn(after, 'SIZE of [^;]{1,20} physical');
      const used = usedMb === undefined ? [] : [trans.__('It held %1.', roughSize(usedMb))];
      if (/AM Container for/.test(before)) {
        const explanation = [...used, trans.__('Collect less to it, or make it larger.')].join(' ');
        return {
          title: trans.__('YARN killed the driver, which outgrew its container.'),
          explanation,
          remedies: largerDriver(sizing)
        };
      }
      return {
        title: trans.__('YARN killed an executor that outgrew its container.'),
        explanation: [
          ...used,
          trans.__(
            'The excess is outside the heap, often in Python workers, so more heap helps little.'
          )
        ].join(' '),
        remedies: [...moreOverhead(sizing, usedMb), ...fewerCores(sizing)]
      };
    }
  },
  {
    code: 'broadcast-too-large',
    sign: /Cannot broadcast the table (?:that is larger than|over|with)|Not enough memory to build and broadcast/i,
    explain: () => ({
      title: trans.__('A table is too large to broadcast.'),
      explanation: trans.__(
        'Remove any broadcast hint on it. If there is none, Spark has underestimated its size.'
      ),
      remedies: noBroadcasts()
    })
  },
  {
    code: 'broadcast-timeout',
    sign: /Could not execute broadcast in \d/i,
    explain: ({ after }) => {
      const seconds = 2 * Math.max(150, numberIn(after, /in (\d{1,7}) sec/) ?? 300);
      return {
        title: trans.__('A broadcast took too long.'),
        explanation: trans.__('The table is large, or its tasks had to wait for free cores.'),
        remedies: [
          planRemedy(trans.__('Wait %1 s', seconds), {
            properties: { 'spark.sql.broadcastTimeout': String(seconds) }
          }),
          ...noBroadcasts()
        ]
      };
    }
  },
  {
    code: 'result-size',
    sign: /is bigger than spark\.driver\.maxResultSize/i,
    explain: ({ after, before, sizing }) => {
      const mb = roundUp(
        2 *
          Math.max(
            sizeIn(after, String.raw`\(SIZE\)`) ?? GB,
            sizeIn(before, String.raw`\(SIZE\)\s*$`) ?? 0
          ),
        GB
      );
      return {
        title: trans.__('Too much was collected to the driver.'),
        explanation: trans.__(
          'Collect less, or raise the limit together with the memory behind it.'
        ),
        remedies: [
          ...snippets('write-out'),
          planRemedy(trans.__('Allow %1', exactSize(mb)), {
            driverMemoryMb: Math.max(sizing.driverHeapMb, 2 * mb),
            properties: { 'spark.driver.maxResultSize': sparkSize(mb) }
          })
        ]
      };
    }
  },
  {
    code: 'kryo-buffer',
    sign: /Kryo serialization failed: (?:com\.esotericsoftware\.kryo\.[\w.]{1,40}: )?Buffer overflow|\[KRYO_BUFFER_OVERFLOW\]/i,
    explain: ({ after }) => {
      const neededMb = (numberIn(after, /required: (\d{1,12})/i) ?? 0) / BYTES_IN_MB;
      const mb = Math.min(KRYO_MOST_MB, Math.max(512, roundUp(2 * neededMb, 256)));
      return {
        title: trans.__("An object outgrew Kryo's buffer."),
        explanation: trans.__(
          'The buffer can grow to 2047 MB at most. Beyond that, use more and smaller partitions.'
        ),
        remedies: [
          planRemedy(trans.__('Buffer of %1', exactSize(mb)), {
            properties: { 'spark.kryoserializer.buffer.max': sparkSize(mb) }
          })
        ]
      };
    }
  },
  {
    code: 'heap',
    sign: /OutOfMemoryError: (?:Java heap space|Requested array size)|GC overhead limit exceeded|\[UNABLE_TO_ACQUIRE_MEMORY\]|SparkOutOfMemoryError: Unable to acquire|exit ?(?:status|code)(?::| is)? ?52(?!\d)/i,
    explain: ({ after, before, sizing }) => {
      const inTask =
        /Lost task|\bTID \d|in task \d|ExecutorLostFailure|executor \d|Executor task launch|executor\.Executor|^exit/i;
      const onDriver =
        /collectToPython|executeCollect|collectAsArrow|"(?:main|Driver|dag-scheduler|task-result-getter|broadcast-exchange)|An error occurred while calling/;
      const ofExecutor = inTask.test(before) || inTask.test(after);
      if (!ofExecutor && onDriver.test(before + after)) {
        return {
          title: trans.__('The driver ran out of heap.'),
          explanation: trans.__('Collect less to it, or make it larger. Overhead does not help.'),
          remedies: [...snippets('write-out'), ...largerDriver(sizing)]
        };
      }
      return {
        title: ofExecutor
          ? trans.__('An executor ran out of heap.')
          : trans.__('The driver or an executor ran out of heap.'),
        explanation: trans.__('Give each task more heap, or less data. Overhead does not help.'),
        remedies: [
          ...fewerCores(sizing),
          ...moreHeap(sizing),
          ...partitions(2 * sizing.shufflePartitions),
          ...(ofExecutor ? [] : largerDriver(sizing))
        ]
      };
    }
  },
  {
    code: 'am-limit',
    sign: /(?:Queue|User)(?:\\?'|’|&#39;)s AM resource limit exceeded|exceeds maximum AM resource allowed/i,
    explain: () => ({
      title: trans.__("The queue's share for drivers is used up."),
      explanation: trans.__(
        'End an idle session, or use a smaller driver. Smaller executors do not help.'
      ),
      remedies: [
        seeCluster(),
        planRemedy(trans.__('Driver of %1', exactSize(GB / 2)), { driverMemoryMb: GB / 2 })
      ]
    })
  },
  {
    code: 'no-room',
    sign: /waiting for resources to be assigned for AM|Initial job has not accepted any resources/i,
    explain: () => ({
      title: trans.__('The cluster has no room just now.'),
      explanation: trans.__('Free the queue, or fit what is free now.'),
      remedies: [seeCluster()]
    })
  },
  {
    code: 'needs-force',
    sign: /A session has already been started/i,
    explain: () => ({
      title: trans.__('The cell was refused, as a session is running.'),
      explanation: trans.__('With -f it restarts the session, which loses its variables.'),
      remedies: [tab('session', trans.__('Check the cell'))]
    })
  },
  {
    code: 'bad-cell',
    sign: /Could not parse JSON object from input|is a cell magic, but the cell body is empty|Unrecognized field\b/,
    explain: () => ({
      title: trans.__('The settings cell was refused.'),
      explanation: trans.__(
        "It takes strict JSON, below the first line, with only Livy's fields at the top level."
      ),
      remedies: [tab('session', trans.__('Check the cell'))]
    })
  },
  {
    code: 'start-timeout',
    sign: /Session \d{1,9} did not start up in \d|Timed out waiting for context to start/i,
    explain: () => ({
      title: trans.__('The session did not start in time.'),
      explanation: trans.__(
        'Either there is no room, or packages make the start slow: raise livy_session_startup_timeout_seconds in the config.json of sparkmagic. Then restart the kernel.'
      ),
      remedies: [seeCluster(), tab('session', trans.__('See the session'))]
    })
  },
  {
    code: 'killed',
    sign: /exit ?(?:status|code)(?::| is)? ?(?:137|143)(?!\d)/i,
    explain: ({ sizing }) => ({
      title: trans.__('A container was killed from outside.'),
      explanation: trans.__(
        "It may have been short of memory, preempted or stopped. The application's diagnostics in YARN, and the executor's own log, tell which."
      ),
      remedies: [...moreOverhead(sizing), seeCluster()]
    })
  }
];
