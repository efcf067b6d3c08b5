import java.io.FileInputStream;
import java.io.InputStream;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import javax.security.auth.callback.Callback;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.WSConstants;
import org.apache.ws.security.WSDataRef;
import org.apache.ws.security.WSEncryptionPart;
import org.apache.ws.security.WSPasswordCallback;
import org.apache.ws.security.WSSConfig;
import org.apache.ws.security.WSSecurityEngine;
import org.apache.ws.security.WSSecurityEngineResult;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.WSSecHeader;
import org.apache.ws.security.message.WSSecSignature;
import org.apache.ws.security.message.WSSecTimestamp;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** WS-Security by Apache WSS4J, as a filter from a request to a reply with the same Body. */
public final class SigningPeer {
  private static final String STORE_PASSWORD = "store";

  private SigningPeer() {}

  /** Runs in a folder with client.crt and server.p12. The argument is how to sign. */
  public static void main(String[] arguments) throws Exception {
    WSSConfig.init();
    DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
    factory.setNamespaceAware(true);
    Document message = factory.newDocumentBuilder().parse(System.in);
    Merlin crypto = crypto();
    verify(message, crypto);
    Element envelope = message.getDocumentElement();
    envelope.removeChild(envelope.getFirstChild());
    sign(message, crypto, arguments[0]);
    TransformerFactory.newInstance()
        .newTransformer()
        .transform(new DOMSource(message), new StreamResult(System.out));
  }

  private static Merlin crypto() throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    try (InputStream own = new FileInputStream("server.p12");
        InputStream client = new FileInputStream("client.crt")) {
      store.load(own, STORE_PASSWORD.toCharArray());
      store.setCertificateEntry(
          "client", CertificateFactory.getInstance("X.509").generateCertificate(client));
    }
    Merlin crypto = new Merlin();
    crypto.setKeyStore(store);
    return crypto;
  }

  private static void tellPassword(Callback[] callbacks) {
    ((WSPasswordCallback) callbacks[0]).setPassword("sälä<&>sana");
  }

  private static void verify(Document request, Merlin crypto) throws Exception {
    List<String> signed = new ArrayList<>();
    for (WSSecurityEngineResult result :
        new WSSecurityEngine()
            .processSecurityHeader(request, null, SigningPeer::tellPassword, crypto)) {
      if (result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS) instanceof List<?> references) {
        references.forEach(it -> signed.add(((WSDataRef) it).getName().getLocalPart()));
      }
    }
    if (!signed.containsAll(List.of("Body", "Timestamp", "Action", "MessageID", "To"))) {
      throw new SecurityException("only these are signed: " + signed);
    }
  }

  private static void sign(Document reply, Merlin crypto, String mode) throws Exception {
    WSSecHeader header = new WSSecHeader();
    header.insertSecurityHeader(reply);
    WSSecTimestamp timestamp = new WSSecTimestamp();
    timestamp.setTimeToLive(mode.equals("expired") ? -10 : 60);
    timestamp.build(reply, header);
    WSSecSignature signature = new WSSecSignature();
    signature.setUserInfo("server", STORE_PASSWORD);
    if (!mode.equals("sha1")) {
      signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
      signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
    }
    signature.setParts(
        List.of(
            new WSEncryptionPart("Body", reply.getDocumentElement().getNamespaceURI(), ""),
            new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "")));
    signature.build(reply, crypto, header);
  }
}
