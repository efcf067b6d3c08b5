import data.healthrecordclient.AuditInfo;
import data.healthrecordclient.DeviceInformation;
import data.healthrecordclient.ItemValueType;
import data.healthrecordclient.Observation;
import data.healthrecordclient.ObservationItem;
import fi.taltioni._0._1.taltioniapi.GetHealthRecordItemsPagedResponse;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import javax.xml.bind.JAXBContext;
import javax.xml.bind.JAXBElement;
import javax.xml.bind.JAXBException;
import javax.xml.bind.Marshaller;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** JAXB's side of the benchmark. src/peers.rs says what a peer does. */
final class JaxbPeer {
  private static final String START =
      "<s:Envelope xmlns:s=\"http://schemas.xmlsoap.org/soap/envelope/\"><s:Body>";

  // This finds Woodstox, which JAX-WS itself reads with.
  private final XMLInputFactory factory = XMLInputFactory.newInstance();
  private final JAXBContext context;

  private JaxbPeer() throws JAXBException {
    context = JAXBContext.newInstance(GetHealthRecordItemsPagedResponse.class);
  }

  public static void main(String[] arguments) throws Exception {
    JaxbPeer peer = new JaxbPeer();
    byte[] reply = Files.readAllBytes(Path.of("reply.xml"));
    printTimes(arguments, () -> peer.decode(reply));
    GetHealthRecordItemsPagedResponse page = peer.decode(reply);
    printTimes(arguments, () -> peer.encode(page));
    var observations = page.getHealthRecordData().getValue().getObservations().getValue();
    List<String> lines = observations.getObservation().stream().map(JaxbPeer::values).toList();
    Files.write(Path.of("values.txt"), lines);
    Files.write(Path.of("encoded.xml"), peer.encode(page).toByteArray());
  }

  private static void printTimes(String[] runs, Callable<Object> work) throws Exception {
    for (int run = -Integer.parseInt(runs[0]); run < Integer.parseInt(runs[1]); run++) {
      long start = System.nanoTime();
      work.call();
      if (run >= 0) {
        System.out.print((System.nanoTime() - start) / 1e6 + " ");
      }
    }
    System.out.println();
  }

  private GetHealthRecordItemsPagedResponse decode(byte[] reply)
      throws XMLStreamException, JAXBException {
    XMLStreamReader reader = factory.createXMLStreamReader(new ByteArrayInputStream(reply));
    while (!reader.isStartElement() || !reader.getLocalName().endsWith("Response")) {
      reader.next();
    }
    return (GetHealthRecordItemsPagedResponse) context.createUnmarshaller().unmarshal(reader);
  }

  private ByteArrayOutputStream encode(GetHealthRecordItemsPagedResponse page)
      throws JAXBException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Marshaller marshaller = context.createMarshaller();
    marshaller.setProperty(Marshaller.JAXB_FRAGMENT, true);
    out.writeBytes(START.getBytes(StandardCharsets.UTF_8));
    marshaller.marshal(page, out);
    out.writeBytes("</s:Body></s:Envelope>".getBytes(StandardCharsets.UTF_8));
    return out;
  }

  private static String values(Observation it) {
    AuditInfo audit = it.getAuditInfo().getValue();
    DeviceInformation device = audit.getDeviceInformation().getValue();
    ObservationItem item = it.getObservationItems().getValue().getObservationItem().get(0);
    List<JAXBElement<String>> texts =
        List.of(
            it.getApplicationId(), it.getTypeId(), it.getId(), it.getVersion(), it.getNotes(),
            audit.getCreatedBy(), audit.getLastUpdatedBy(), audit.getPerformerType(),
            audit.getSourceSystem(), audit.getIdInSourceSystem(), device.getSerialNumber(),
            device.getManufacturer(), device.getModel(), item.getTypeId(), item.getUnit());
    StringBuilder line = new StringBuilder();
    texts.forEach(text -> line.append(text.getValue()).append('|'));
    var times = List.of(it.getEffectiveDateTime(), audit.getCreated(), audit.getLastUpdated());
    for (var time : times) {
      line.append(time.getValue().toGregorianCalendar().getTimeInMillis()).append('|');
    }
    line.append(it.getPrivate().getValue() ? "1|" : "0|");
    line.append(item.getValueType() == ItemValueType.NUMBER ? "1|" : "0|");
    return line + String.format(Locale.ROOT, "%.3f", item.getNumberValue().getValue());
  }
}
