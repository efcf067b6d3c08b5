import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.Map;
import java.util.concurrent.Callable;

/** The peer's end of src/stopwatch.rs. */
final class Stopwatch {
  private Stopwatch() {}

  static void serve(Map<String, Callable<Object>> tasks) throws Exception {
    BufferedReader names = new BufferedReader(new InputStreamReader(System.in));
    System.out.println("ready");
    for (String name = names.readLine(); name != null; name = names.readLine()) {
      long start = System.nanoTime();
      tasks.get(name).call();
      System.out.println((System.nanoTime() - start) / 1e6);
    }
  }
}
