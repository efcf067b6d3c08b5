import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.logging.LogManager;
import org.apache.axis.WSDDEngineConfiguration;
import org.apache.axis.deployment.wsdd.WSDDDocument;
import org.apache.axis.transport.http.SimpleAxisServer;
import org.apache.axis.utils.XMLUtils;
import shop.Lid;
import shop.Member;
import shop.Order;
import shop.Person;
import shop.Shop;

/** The shop of encoded.wsdl on Axis 1.4. It listens on loopback, and prints its URL. */
public final class AxisShop implements Shop {
  /** Runs in the folder where WSDL2Java has written the package shop. */
  public static void main(String[] arguments) throws Exception {
    LogManager.getLogManager().reset();
    String deployment =
        Files.readString(Path.of("shop/deploy.wsdd")).replace("shop.SoapImpl", "AxisShop");
    byte[] bytes = deployment.getBytes(StandardCharsets.UTF_8);
    SimpleAxisServer server = new SimpleAxisServer();
    ServerSocket socket = new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1"));
    server.setServerSocket(socket);
    WSDDEngineConfiguration engine = (WSDDEngineConfiguration) server.getAxisServer().getConfig();
    new WSDDDocument(XMLUtils.newDocument(new ByteArrayInputStream(bytes)))
        .deploy(engine.getDeployment());
    System.out.println("http://127.0.0.1:" + socket.getLocalPort() + "/axis/services/Till");
    server.run();
  }

  @Override
  public Order echoOrder(Order order) {
    return order;
  }

  @Override
  public int[][] echoJagged(int[][] rows) {
    return rows;
  }

  @Override
  public String[][] echoGrid(String[][] cells) {
    return cells;
  }

  @Override
  public String describe(Order order) {
    return String.join(
        "|",
        String.valueOf(order.getId()),
        order.getState().getValue(),
        order.getNote(),
        order.getScan().length + " bytes",
        order.getTags().length + " tags",
        "member " + ((Member) order.getPeople()[0]).getNumber(),
        "lid " + ((Lid) order.getExtra()).getSize());
  }

  @Override
  public Person[] repeat(Person person, int times) {
    if (times < 0) {
      throw new IllegalArgumentException("negative");
    }
    return Collections.nCopies(times, person).toArray(new Person[0]);
  }
}
