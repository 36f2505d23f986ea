import com.google.gson.JsonObject;
import java.lang.reflect.InvocationTargetException;
import org.apache.hadoop.yarn.api.protocolrecords.GetNewApplicationResponse;
import org.apache.hadoop.yarn.api.records.*;
import org.apache.hadoop.yarn.client.api.YarnClientApplication;
import org.apache.hadoop.yarn.util.Records;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.yarn.*;
import org.apache.spark.memory.UnifiedMemoryManager;
import org.apache.spark.resource.ResourceProfile$;
import org.apache.spark.resource.ResourceUtils;
import org.apache.spark.rpc.*;
import org.apache.spark.scheduler.cluster.SchedulerBackendUtils;
import org.apache.spark.util.SystemClock;
import org.apache.spark.util.Utils;
import scala.concurrent.Future;
import scala.reflect.ClassTag;

/** What Spark's own code asks of YARN for some properties. It throws where Spark would. */
record SparkAsk(Resource driver, Resource executor, int count) {
  static SparkAsk of(JsonObject properties, GetNewApplicationResponse offer) throws Exception {
    SparkConf conf = new SparkConf(false);
    properties.entrySet().forEach(entry -> conf.set(entry.getKey(), entry.getValue().getAsString()));
    ResourceProfile$.MODULE$.clearDefaultProfile();

    Client client = new Client(new ClientArguments(new String[0]), conf, null);
    var verify = Client.class.getDeclaredMethod("verifyClusterResources", GetNewApplicationResponse.class);
    verify.setAccessible(true);
    try {
      verify.invoke(client, offer);
    } catch (InvocationTargetException refusal) {
      throw (Exception) refusal.getCause();
    }
    ApplicationSubmissionContext submission = client.createApplicationSubmissionContext(
        new YarnClientApplication(offer, Records.newRecord(ApplicationSubmissionContext.class)), null);

    // The checks that a driver makes as it starts.
    UnifiedMemoryManager.apply(conf, 1);
    ResourceUtils.validateTaskCpusLargeEnough(
        conf, conf.getInt("spark.executor.cores", 1), conf.getInt("spark.task.cpus", 1));
    int count = SchedulerBackendUtils.getInitialTargetExecutorNumber(conf, 2);

    YarnAllocator allocator = new YarnAllocator(
        "", new NoDriver(conf), null, conf, null, ApplicationAttemptId.newInstance(offer.getApplicationId(), 1),
        null, null, null, new SystemClock());
    Resource executor = allocator.rpIdToYarnResource().get(0);
    allocator.stop();
    return new SparkAsk(
        submission.getResource(),
        executor,
        // A busy job takes dynamic allocation to its ceiling.
        Utils.isDynamicAllocationEnabled(conf)
            ? conf.getInt("spark.dynamicAllocation.maxExecutors", 100_000)
            : count);
  }

  /** The allocator asks its driver for the last executor's number, and nothing else. */
  private static class NoDriver extends RpcEndpointRef {
    NoDriver(SparkConf conf) {
      super(conf);
    }

    public RpcAddress address() {
      return null;
    }

    public String name() {
      return "driver";
    }

    public void send(Object message) {}

    @SuppressWarnings("unchecked")
    public <T> Future<T> ask(Object message, RpcTimeout timeout, ClassTag<T> type) {
      return Future.successful((T) Integer.valueOf(0));
    }
  }
}
