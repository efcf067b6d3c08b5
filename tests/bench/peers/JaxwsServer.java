import com.sun.net.httpserver.HttpServer;
import inventory.Entity;
import inventory.FindResponse;
import inventory.Inventory;
import inventory.Link;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import javax.jws.WebService;
import javax.xml.ws.Endpoint;

/** JAX-WS's side of src/serving.rs. */
@WebService(endpointInterface = "inventory.Inventory", targetNamespace = "urn:inventory")
public final class JaxwsServer implements Inventory {
  private final List<Entity> entities;

  private JaxwsServer(FindResponse reply) {
    entities = reply.getEntity();
  }

  /** Serves reply.xml, and prints its URL. The argument is the reply's class. */
  public static void main(String[] arguments) throws Exception {
    // Without this, each reply waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    // Debian lacks a jar of its monitoring, which it would say at length.
    java.util.logging.LogManager.getLogManager().reset();
    Object reply = new JaxbPeer(arguments[0]).decode(Files.readAllBytes(Path.of("reply.xml")));
    var http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 128);
    http.setExecutor(Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors()));
    http.start();
    Endpoint.create(new JaxwsServer((FindResponse) reply)).publish(http.createContext("/"));
    System.out.println("http://127.0.0.1:" + http.getAddress().getPort() + "/");
  }

  @Override
  public List<Entity> find(List<Link> wanted) {
    return entities.subList(0, wanted.size());
  }
}
