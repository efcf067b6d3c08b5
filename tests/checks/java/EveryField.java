import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.xml.bind.JAXBElement;
import javax.xml.bind.annotation.XmlElement;
import javax.xml.bind.annotation.XmlElementRef;
import javax.xml.datatype.DatatypeFactory;
import javax.xml.datatype.XMLGregorianCalendar;
import javax.xml.namespace.QName;

/** JAXB objects with every field set, by the rule that the .NET-written test messages follow. */
final class EveryField {
  private static final Instant EPOCH = Instant.parse("2013-01-01T17:00:00.1234567Z");

  private EveryField() {}

  /** The value for a member of this name and type. */
  static Object make(String name, Type type) throws ReflectiveOperationException {
    if (type instanceof ParameterizedType list) {
      return new ArrayList<>(List.of(make(name, list.getActualTypeArguments()[0])));
    }
    Class<?> raw = (Class<?>) type;
    if (raw == String.class) {
      return name + " ä";
    } else if (raw == Integer.class || raw == int.class) {
      return name.length();
    } else if (raw == Double.class || raw == double.class) {
      return name.length() + 0.5;
    } else if (raw == Boolean.class || raw == boolean.class) {
      return true;
    } else if (raw == XMLGregorianCalendar.class) {
      Instant instant = EPOCH.plus(Duration.ofDays(name.length()));
      return DatatypeFactory.newDefaultInstance().newXMLGregorianCalendar(instant.toString());
    } else if (raw == byte[].class) {
      byte[] bytes = new byte[4096];
      for (int index = 0; index < bytes.length; index++) {
        bytes[index] = (byte) (31 * index + 7);
      }
      return bytes;
    } else if (raw.isEnum()) {
      return raw.getEnumConstants()[raw.getEnumConstants().length - 1];
    }
    Object bean = raw.getConstructor().newInstance();
    for (Field field : fields(raw)) {
      field.set(bean, member(field));
    }
    return bean;
  }

  @SuppressWarnings({"unchecked", "rawtypes"})
  private static Object member(Field field) throws ReflectiveOperationException {
    XmlElementRef reference = field.getAnnotation(XmlElementRef.class);
    if (reference == null) {
      XmlElement element = field.getAnnotation(XmlElement.class);
      boolean isNamed = element != null && !element.name().equals("##default");
      return make(isNamed ? element.name() : field.getName(), field.getGenericType());
    }
    Type inner = ((ParameterizedType) field.getGenericType()).getActualTypeArguments()[0];
    QName name = new QName(reference.namespace(), reference.name());
    Object value = make(reference.name(), inner);
    return new JAXBElement(name, (Class) inner, field.getDeclaringClass(), value);
  }

  /** The path of the first difference, or null if there is none. */
  static String difference(String path, Object expected, Object actual)
      throws ReflectiveOperationException {
    if (expected == null || actual == null) {
      return expected == actual ? null : path;
    } else if (expected instanceof JAXBElement<?> element) {
      return difference(path, element.getValue(), ((JAXBElement<?>) actual).getValue());
    } else if (expected instanceof List<?> list) {
      List<?> other = (List<?>) actual;
      return other.size() == 1 ? difference(path, list.get(0), other.get(0)) : path;
    } else if (expected instanceof byte[] bytes) {
      return Arrays.equals(bytes, (byte[]) actual) ? null : path;
    } else if (expected instanceof Enum || expected.getClass().getModule().isNamed()) {
      return expected.equals(actual) ? null : path;
    }
    for (Field field : fields(expected.getClass())) {
      String inner = path + "." + field.getName();
      String found = difference(inner, field.get(expected), field.get(actual));
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private static List<Field> fields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> own = type; own != Object.class; own = own.getSuperclass()) {
      fields.addAll(List.of(own.getDeclaredFields()));
    }
    fields.forEach(field -> field.setAccessible(true));
    return fields;
  }
}
