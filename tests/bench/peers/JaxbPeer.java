import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.xml.bind.JAXBContext;
import javax.xml.bind.JAXBException;
import javax.xml.bind.Marshaller;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** JAXB as a codec. src/peers.rs says what one does. The argument is the reply's class. */
final class JaxbPeer {
  private static final String START =
      "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\"><s:Body>";

  // This finds Woodstox, which JAX-WS itself reads with.
  private final XMLInputFactory factory = XMLInputFactory.newInstance();
  private final JAXBContext context;

  JaxbPeer(String className) throws JAXBException, ClassNotFoundException {
    context = JAXBContext.newInstance(Class.forName(className));
  }

  public static void main(String[] arguments) throws Exception {
    JaxbPeer peer = new JaxbPeer(arguments[0]);
    byte[] text = Files.readAllBytes(Path.of("reply.xml"));
    Object reply = peer.decode(text);
    Files.write(Path.of("encoded.xml"), peer.encode(reply).toByteArray());
    Stopwatch.serve(Map.of("decode", () -> peer.decode(text), "encode", () -> peer.encode(reply)));
  }

  Object decode(byte[] text) throws XMLStreamException, JAXBException {
    XMLStreamReader reader = factory.createXMLStreamReader(new ByteArrayInputStream(text));
    while (!reader.isStartElement() || !reader.getLocalName().endsWith("Response")) {
      reader.next();
    }
    return context.createUnmarshaller().unmarshal(reader);
  }

  private ByteArrayOutputStream encode(Object reply) throws JAXBException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Marshaller marshaller = context.createMarshaller();
    marshaller.setProperty(Marshaller.JAXB_FRAGMENT, true);
    out.writeBytes(START.getBytes(StandardCharsets.UTF_8));
    marshaller.marshal(reply, out);
    out.writeBytes("</s:Body></s:Envelope>".getBytes(StandardCharsets.UTF_8));
    return out;
  }
}
