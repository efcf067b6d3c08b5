import com.medixine.schemas._2008._12.fault.ReceiverFaultCode;
import com.medixine.schemas._2008._12.fault.SenderFaultCode;
import fi.taltioni._0._1.taltioniapi.ReceiverFault;
import fi.taltioni._0._1.taltioniapi.SenderFault;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.ws.Holder;

/** What every operation does: check the AuthCode and each field, and answer with every field. */
final class Logic {
  static String sharedSecret;

  private Logic() {}

  /** The parts are the body, as "parameters", and the headers by name. */
  static <T> T answer(Class<T> replyType, Map<String, Object> parts)
      throws SenderFault, ReceiverFault {
    try {
      Object request = parts.get("parameters");
      // About has neither headers nor parameters, and its reply is unwrapped to its one member.
      if (request != null) {
        checkAuthCode(parts);
        checkFields(request);
      }
      return replyType.cast(EveryField.make("ServiceDescription", replyType));
    } catch (ReflectiveOperationException | GeneralSecurityException cause) {
      throw new IllegalStateException(cause);
    }
  }

  private static void checkAuthCode(Map<String, Object> parts)
      throws SenderFault, GeneralSecurityException {
    // As .NET does, this hashes the RequestId as it prints after parsing.
    UUID requestId = UUID.fromString((String) ((Holder<?>) parts.get("RequestId")).value);
    Object token = parts.get("AccessToken");
    Object timestamp = parts.get("Timestamp");
    String text =
        Stream.of(requestId, timestamp, parts.get("ApplicationId"), token, sharedSecret)
            .filter(Objects::nonNull)
            .map(Object::toString)
            .collect(Collectors.joining(";"));
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    byte[] code = MessageDigest.getInstance("SHA-256").digest(bytes);
    if (!MessageDigest.isEqual(code, (byte[]) parts.get("AuthCode"))) {
      var detail = new com.medixine.schemas._2008._12.fault.SenderFault();
      detail.setCode(SenderFaultCode.ACCESS_DENIED);
      throw new SenderFault("The AuthCode is wrong", detail);
    }
  }

  private static void checkFields(Object request)
      throws ReceiverFault, ReflectiveOperationException {
    String path = EveryField.difference("", EveryField.make("", request.getClass()), request);
    if (path != null) {
      var detail = new com.medixine.schemas._2008._12.fault.ReceiverFault();
      detail.setCode(ReceiverFaultCode.INTERNAL_SERVER_ERROR);
      throw new ReceiverFault("The request differs at " + path, detail);
    }
  }
}
