import fc from 'fast-check';
import { adviseQueryPlan, explainError } from '../../src/core';

const codes = (findings: { code: string }[]) => findings.map(finding => finding.code);

describe('explainError', () => {
  test.each([
    [
      'container-memory',
      'Reason: Container killed by YARN for exceeding memory limits.  7.3 GB of 7 GB physical memory used.'
    ],
    [
      'container-memory',
      "Container [pid=4,containerID=c] is running 8192B beyond the 'PHYSICAL' memory limit. Current usage: 2 GB of 2 GB physical memory used; 3 GB of 4 GB virtual memory used. Exit code is 143"
    ],
    [
      'virtual-memory',
      'killed by YARN for exceeding memory limits. 9.1 GB of 8.4 GB virtual memory used'
    ],
    [
      'virtual-memory',
      "is running 77B beyond the 'VIRTUAL' memory limit. Current usage: 1 GB of 2 GB physical memory used"
    ],
    ['heap', 'Exit status: 143. Lost task 1.0: java.lang.OutOfMemoryError: Java heap space'],
    ['heap', 'Container exited with a non-zero exit code 52'],
    ['killed', 'Container killed on request. Exit code is 137'],
    [
      'executor-too-large',
      "Session 3 unexpectedly reached final status 'dead'. Required executor memory (9 MB), offHeap memory (0) MB, overhead (1 MB), and PySpark memory (0 MB) is above the max threshold (8 MB)"
    ],
    [
      'executor-too-large',
      'as requested resource is greater than maximum allowed allocation. Requested resource=<memory:9000, vCores:1>, maximum allowed allocation=<memory:8192, vCores:4>'
    ],
    [
      'too-many-cores',
      'as requested resource is greater than maximum allowed allocation. Requested resource=<memory:900, vCores:9>, maximum allowed allocation=<memory:8192, vCores:4>'
    ],
    [
      'too-many-cores',
      'Requested resource type=[vcores], Requested resource=<memory:900, vCores:9>'
    ],
    ['driver-too-large', 'Required AM memory (9000+900 MB) is above'],
    [
      'result-size',
      'results of 9 tasks (1030.0 MiB) is bigger than spark.driver.maxResultSize (1024.0 MiB)'
    ],
    ['broadcast-timeout', 'Could not execute broadcast\n   in 300 secs'],
    ['broadcast-too-large', 'Cannot broadcast the table that is larger than 8.0 GiB: 9.2 GiB.'],
    [
      'broadcast-too-large',
      'java.lang.OutOfMemoryError: Java heap space\nNot enough memory to build and broadcast the table'
    ],
    ['kryo-buffer', '[KRYO_BUFFER_OVERFLOW] Kryo serialization failed'],
    ['am-limit', "Session 1 did not start up in 60 seconds. User's AM resource limit exceeded."],
    ['no-room', 'WARN YarnScheduler: Initial job has not accepted any resources'],
    ['start-timeout', 'Session 12 did not start up in 60 seconds.'],
    [
      'broadcast-timeout',
      'Futures timed out after [300 seconds]\n at BroadcastExchangeExec.doExecuteBroadcast'
    ],
    ['direct-memory', 'java.lang.OutOfMemoryError: Direct buffer memory'],
    ['no-room', 'state: RUNNING\nInitial job has not accepted any resources'],
    [
      undefined,
      'waiting for resources to be assigned for AM\nstate: RUNNING\nExit code is 143\nfinal status: SUCCEEDED'
    ],
    [undefined, 'Unrecognized field "id" (class com.example.Event)'],
    ['needs-force', 'A session has already been started. If you intend'],
    ['bad-cell', '400 with error payload: "Unrecognized field \\"cores\\"'],
    [
      undefined,
      "-XX:OnOutOfMemoryError='kill %p' stage 137 took 52 ms, exit code 1430, Exit status: 0"
    ]
  ])('%s comes first in %j', (code, text) => {
    expect(explainError(text).at(0)?.code).toBe(code);
  });

  test('the cause is found at the end of a long log', () => {
    const log = 'INFO Executor: Running task 1.0 in stage 2.0\n'.repeat(150_000);
    expect(explainError(`${log}GC overhead limit exceeded`)).toMatchObject([
      { code: 'heap', line: 150_001 }
    ]);
    expect(() => explainError(log.repeat(4))).toThrow('over 20 MB');
  });

  test('figures in the message shape the remedy', () => {
    const changeFor = (text: string) =>
      explainError(text)[0].remedies.find(remedy => remedy.kind === 'plan');
    expect(
      changeFor('Required executor memory (9000+900 MB) is above the max threshold (6144 MB)')
    ).toMatchObject({ change: { maxAllocationMb: 6144 } });
    expect(changeFor('requestedVirtualCores=9, maxVirtualCores=6')).toMatchObject({
      change: { maxAllocationVcores: 6 }
    });
    expect(
      changeFor('Kryo serialization failed: Buffer overflow. Available: 0, required: 1999999999')
    ).toMatchObject({
      change: { properties: { 'spark.kryoserializer.buffer.max': '2047m' } }
    });
  });

  test('the driver is told from an executor', () => {
    const oom = 'java.lang.OutOfMemoryError: Java heap space';
    expect(
      explainError(
        `INFO Finished task 9.0 (TID 41) (executor 2)\nException in thread "main" ${oom}`
      )[0].title
    ).toMatch(/^The driver ran/);
    expect(
      explainError(`An error occurred while calling o9.collectToPython.\n: ${oom}`)[0].title
    ).toMatch(/^The driver ran/);
    expect(
      explainError(`calling o9.collectToPython: Lost task 0.3 (TID 8, executor 2): ${oom}`)[0].title
    ).toMatch(/^An executor/);
  });
});

describe('adviseQueryPlan', () => {
  const join = (kind: string, right: string) => `== Physical Plan ==
*(5) SortMergeJoin [id#1L], [id#2L], ${kind}
:- *(2) Sort [id#1L ASC NULLS FIRST], false, 0
:  +- Exchange hashpartitioning(id#1L, 200)
:     +- *(1) FileScan parquet shop.sales[id#1L] Batched: true, Location: InMemoryFileIndex[wasb://a/sales], PartitionFilters: []
+- *(4) Sort [id#2L ASC NULLS FIRST], false, 0
   +- Exchange hashpartitioning(id#2L, 200)
      +- *(3) ${right}
`;
  const small = 'Range (0, 1000, step=1, splits=2)';
  const large = 'Range (0, 9000000000, step=1, splits=2)';

  test.each([
    ['Inner', small, ['broadcastable-join']],
    ['LeftOuter', small, ['broadcastable-join']],
    ['RightOuter', small, []],
    ['FullOuter', small, []],
    ['Inner', large, []]
  ])('a %s join with %s', (kind, right, expected) => {
    expect(codes(adviseQueryPlan(join(kind, right)))).toEqual(expected);
    expect(
      codes(adviseQueryPlan(join(kind, right).replace(/^/gm, '    ').replace(/\n/g, '\r\n')))
    ).toEqual(expected);
  });

  test('the same join in several plans', () => {
    expect(codes(adviseQueryPlan(join('Inner', large).repeat(3)))).toEqual([
      'repeated-shuffle-join',
      'repeated-scan'
    ]);
  });

  test('sizes come from explain("cost") too', () => {
    const logical = `== Optimized Logical Plan ==
Join Inner, (id#1L = id#2L), Statistics(sizeInBytes=9.1 EiB)
:- Relation [id#1L] parquet, Statistics(sizeInBytes=80.0 GiB)
+- Relation [id#2L] parquet, Statistics(sizeInBytes=20.0 MiB)

`;
    expect(
      adviseQueryPlan(logical + join('Inner', 'FileScan parquet shop.items[id#2L]'))
    ).toMatchObject([{ evidence: 'The small side is 20 MB.', line: 7 }]);
  });

  test('what adaptive execution has already mended is not reported', () => {
    const plan = `== Physical Plan ==
AdaptiveSparkPlan isFinalPlan=true
+- == Final Plan ==
   *(2) HashAggregate(keys=[k#1], functions=[count(1)])
   +- CartesianProduct
      :- LocalTableScan [k#1]
      +- LocalTableScan [j#1]
+- == Initial Plan ==
   SortAggregate(key=[k#1], functions=[max(v#2)])
   +- SortAggregate(key=[k#1], functions=[partial_max(v#2)])`;
    expect(adviseQueryPlan(plan)).toMatchObject([{ code: 'cartesian-join', line: 5 }]);
  });

  test('a cross join with one total, and a cached scan, are sound', () => {
    const scan = 'FileScan parquet shop.sales[v#1]';
    const plan = `BroadcastNestedLoopJoin BuildRight, Cross
:- InMemoryTableScan [v#1]
:     +- InMemoryRelation [v#1]
:           +- ${scan}
+- BroadcastExchange IdentityBroadcastMode
   +- HashAggregate(keys=[], functions=[sum(v#1)])
      +- InMemoryTableScan [v#1]
            +- InMemoryRelation [v#1]
                  +- ${scan}`;
    expect(adviseQueryPlan(plan)).toEqual([]);
  });

  test.each([
    'BroadcastExchange Mode\n+- Scan ExistingRDD[a#1], Statistics(sizeInBytes=8.0 EiB)',
    'BroadcastExchange Mode\n+- HashAggregate(keys=[k#1], functions=[])\n   +- Range (0, 9000000000, step=1, splits=2)',
    'CartesianProduct\n:- Range (0, 99, step=1)\n+- GlobalLimit 1\n   +- LocalTableScan [a#1]',
    'Union\n:- Scan hive db.t [a#1], HiveTableRelation, [(dt#2 = 2020)]\n+- Scan hive db.t [a#3], HiveTableRelation, [(dt#4 = 2021)]',
    'Union\n:- FileScan parquet db.dim[a#1]\n+- SubqueryAdaptiveBroadcast pruning#1\n   +- FileScan parquet db.dim[a#1]'
  ])('nothing is wrong with %j', plan => {
    expect(adviseQueryPlan(plan)).toEqual([]);
  });

  const cross =
    'Project [a#1]\n+- CartesianProduct\n   :- LocalTableScan [a#1]\n   +- LocalTableScan [b#1]';
  test.each([
    `My plan is\n${cross}`,
    `== Physical Plan ==\n${cross}`.replaceAll('\n', '\n\n'),
    `|== Physical Plan ==\n${cross}|`.replaceAll('\n', '\\n'),
    `== Physical Plan ==\nProject (1)\n\n===== Subqueries =====\n\nSubquery:1 Hosting operator id = 1\n${cross}`
  ])('a plan is found in %j', text => {
    expect(codes(adviseQueryPlan(text))).toEqual(['cartesian-join']);
  });

  test('no shuffle of plan lines crashes it', () => {
    const lines = [
      ...join('Inner', small).split('\n'),
      '+- == Final Plan ==',
      '+- == Initial Plan ==',
      '(1) Scan parquet',
      '+- Exchange (1)',
      'CartesianProduct'
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...lines), { maxLength: 30 }), all => {
        expect(JSON.stringify(adviseQueryPlan(all.join('\n')))).not.toContain('NaN');
      }),
      { numRuns: 2000, seed: 8 }
    );
  });
});
