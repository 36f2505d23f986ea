/** Sessions that wait, are refused or end. The last two often echo another cause. */
import { exactSize, GB } from '../sizes';
import { trans } from '../words';
import { planRemedy } from './finding';
import { moreOverhead } from './remedies';

import { seeCluster, tab, type IErrorRule } from './errorRule';

const STARTED = /state: RUNNING|final status: SUCCEEDED|Finished task \d/g;

export const SESSION_FAILURES: IErrorRule[] = [
  {
    code: 'am-limit',
    clearedBy: STARTED,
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
    clearedBy: STARTED,
    sign: /waiting for resources to be assigned for AM|Initial job has not accepted any resources|cluster resource is empty/i,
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
    // A job's own JSON parser says the same, of its own classes.
    holds: after => !/^Unrecognized field \S+ \(class (?!\S*livy)/.test(after),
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
    clearedBy: /final status: SUCCEEDED/g,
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
