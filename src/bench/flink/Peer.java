import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;

/** Runs a script on a local Flink: {@code Peer SCRIPT PARALLELISM}. Checkpoints are off, which is Flink's fastest. */
public class Peer {
    public static void main(String[] arguments) throws Exception {
        Configuration settings = new Configuration();
        settings.setString("parallelism.default", arguments[1]);
        settings.setString("table.exec.sink.upsert-materialize", "NONE");
        settings.setString("table.local-time-zone", "UTC");
        for (String server :
                new String[] {"rest.bind-address", "rest.address", "jobmanager.bind-host", "taskmanager.bind-host"}) {
            settings.setString(server, "127.0.0.1");
        }
        TableEnvironment flink = TableEnvironment.create(settings);
        for (String statement : Files.readString(Path.of(arguments[0])).strip().split(";\\s*(\\n|$)")) {
            flink.executeSql(statement).await();
        }
    }
}
