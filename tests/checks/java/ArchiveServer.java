import archive.Archive;
import archive.Referring;
import archive.Typed;
import com.sun.istack.ByteArrayDataSource;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.logging.LogManager;
import javax.activation.DataHandler;
import javax.jws.WebService;
import javax.xml.transform.stream.StreamSource;
import javax.xml.ws.Endpoint;
import javax.xml.ws.Holder;

/** The archive of attachments.wsdl on JAX-WS. It gives each attachment back reversed. */
@WebService(
    endpointInterface = "archive.Archive",
    targetNamespace = "urn:t",
    serviceName = "Store",
    portName = "Desk")
public final class ArchiveServer implements Archive {
  /** Listens on loopback, and prints its URL. Only the contract says which parts are bound. */
  public static void main(String[] arguments) throws IOException {
    LogManager.getLogManager().reset();
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    Endpoint endpoint = Endpoint.create(new ArchiveServer());
    endpoint.setMetadata(List.of(new StreamSource(Path.of("contract.wsdl").toFile())));
    endpoint.publish(server.createContext("/archive"));
    server.start();
    System.out.println("http://127.0.0.1:" + server.getAddress().getPort() + "/archive");
  }

  private static DataHandler reversed(DataHandler attachment) {
    try {
      byte[] read = attachment.getInputStream().readAllBytes();
      byte[] written = new byte[read.length];
      for (int index = 0; index < read.length; index++) {
        written[read.length - 1 - index] = read[index];
      }
      return new DataHandler(new ByteArrayDataSource(written, attachment.getContentType()));
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  @Override
  public void bound(
      String label, DataHandler scan, Holder<String> answer, Holder<DataHandler> copy) {
    answer.value = label + " as " + scan.getContentType();
    copy.value = reversed(scan);
  }

  @Override
  public void refer(Holder<Referring> body) {
    body.value.setFile(reversed(body.value.getFile()));
  }

  @Override
  public void optimize(Holder<Typed> body) {}
}
