import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.logging.LogManager;
import javax.xml.ws.Endpoint;
import javax.xml.ws.soap.MTOMFeature;

/** Serves /text and /mtom on loopback, and prints the URL. Its argument is the shared secret. */
final class Main {
  private Main() {}

  public static void main(String[] arguments) throws IOException {
    // The faults are provoked on purpose, and the client reports any other.
    LogManager.getLogManager().reset();
    Logic.sharedSecret = arguments[0];
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    Endpoint.create(new Service()).publish(server.createContext("/text"));
    Endpoint.create(new Service(), new MTOMFeature(768)).publish(server.createContext("/mtom"));
    server.start();
    System.out.println("http://127.0.0.1:" + server.getAddress().getPort());
  }
}
