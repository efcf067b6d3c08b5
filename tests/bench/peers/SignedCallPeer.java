import inventory.FindResponse;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.Map;
import javax.xml.bind.JAXBContext;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.Transformer;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.WSConstants;
import org.apache.ws.security.WSEncryptionPart;
import org.apache.ws.security.WSSConfig;
import org.apache.ws.security.WSSecurityEngine;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.WSSecHeader;
import org.apache.ws.security.message.WSSecSignature;
import org.apache.ws.security.message.WSSecTimestamp;
import org.apache.ws.security.util.WSSecurityUtil;
import org.w3c.dom.Document;

/** WSS4J's side of src/signed.rs. It signs reply.xml as the server, and then calls as a client. */
final class SignedCallPeer {
  private static final String PASSWORD = "store";

  private final DocumentBuilder parser =
      DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder();
  private final Transformer printer = TransformerFactory.newDefaultInstance().newTransformer();
  private final WSSecurityEngine engine = new WSSecurityEngine();
  private final WSSConfig config = engine.getWssConfig();
  private final JAXBContext context = JAXBContext.newInstance(FindResponse.class);
  private final Merlin client = keys("client");
  private final Merlin server = keys("server");
  private final byte[] request = Files.readAllBytes(Path.of("request.xml"));
  private URL url;

  private SignedCallPeer() throws Exception {}

  public static void main(String[] arguments) throws Exception {
    SignedCallPeer peer = new SignedCallPeer();
    byte[] reply = Files.readAllBytes(Path.of("reply.xml"));
    Files.write(Path.of("signed.xml"), peer.sign(reply, peer.server, "server"));
    Stopwatch.serve(Map.of("call", peer::call));
  }

  /** Merlin would decrypt the key for each signature, which a tuned application does once. */
  private static Merlin keys(String name) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    try (InputStream file = Files.newInputStream(Path.of(name + ".p12"))) {
      store.load(file, PASSWORD.toCharArray());
    }
    var key = (java.security.PrivateKey) store.getKey(name, PASSWORD.toCharArray());
    Merlin keys =
        new Merlin() {
          @Override
          public java.security.PrivateKey getPrivateKey(String alias, String password) {
            return key;
          }
        };
    keys.setKeyStore(store);
    return keys;
  }

  private byte[] sign(byte[] text, Merlin keys, String name) throws Exception {
    Document message = parser.parse(new ByteArrayInputStream(text));
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(message);
    new WSSecTimestamp(config).build(message, header);
    WSSecSignature signature = new WSSecSignature(config);
    signature.setUserInfo(name, PASSWORD);
    signature.setKeyIdentifierType(WSConstants.BST_DIRECT_REFERENCE);
    signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
    signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
    signature.setParts(
        List.of(
            new WSEncryptionPart("Body", WSConstants.URI_SOAP11_ENV, ""),
            new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "")));
    signature.build(message, keys, header);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    printer.transform(new DOMSource(message), new StreamResult(out));
    return out.toByteArray();
  }

  private Object call() throws Exception {
    if (url == null) {
      url = new URL(Files.readString(Path.of("url.txt")));
    }
    URLConnection connection = url.openConnection(java.net.Proxy.NO_PROXY);
    connection.setDoOutput(true);
    connection.setRequestProperty("Content-Type", "text/xml; charset=utf-8");
    connection.getOutputStream().write(sign(request, client, "client"));
    Document reply = parser.parse(connection.getInputStream());
    var results = engine.processSecurityHeader(reply, null, null, server);
    if (WSSecurityUtil.fetchActionResult(results, WSConstants.SIGN) == null) {
      throw new SecurityException("the reply is not signed");
    }
    var body = reply.getElementsByTagNameNS("urn:inventory", "FindResponse").item(0);
    return context.createUnmarshaller().unmarshal(body);
  }
}
