import fi.taltioni._0._1.taltioniapi.TaltioniAPI;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.StringJoiner;
import javax.jws.WebParam;

/** Prints Service.java, which hands each method of wsimport's interface to Logic. */
final class ServerSource {
  private static final String CLASS_START =
      """
      import fi.taltioni._0._1.taltioniapi.*;

      @com.sun.xml.ws.developer.SchemaValidation
      @javax.jws.WebService(
          endpointInterface = "fi.taltioni._0._1.taltioniapi.TaltioniAPI",
          targetNamespace = "http://taltioniapi.1.0.taltioni.fi",
          serviceName = "TaltioniService",
          portName = "BasicHttpBinding_TaltioniAPI",
          wsdlLocation = "contract.wsdl")
      public class Service implements TaltioniAPI {
      """;

  private ServerSource() {}

  public static void main(String[] arguments) {
    System.out.print(CLASS_START);
    for (Method method : TaltioniAPI.class.getMethods()) {
      StringJoiner parameters = new StringJoiner(", ");
      StringJoiner parts = new StringJoiner(", ");
      for (Parameter parameter : method.getParameters()) {
        String name = parameter.getAnnotation(WebParam.class).partName();
        parameters.add(parameter.getParameterizedType().getTypeName() + " " + name);
        parts.add("\"" + name + "\", " + name);
      }
      String reply = method.getReturnType().getName();
      System.out.printf("public %s %s(%s) ", reply, method.getName(), parameters);
      System.out.println("throws SenderFault, ReceiverFault {");
      System.out.printf("return Logic.answer(%s.class, java.util.Map.of(%s)); }%n", reply, parts);
    }
    System.out.println("}");
  }
}
