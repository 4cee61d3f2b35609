package periscope.formats.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A digest of settings, by value and the same in every run. It follows every field, so a setting
 * that is added later cannot be left out of a key. The objects must hold no cycle.
 */
final class Fingerprint {
  private final MessageDigest digest;

  private Fingerprint() throws NoSuchAlgorithmException {
    digest = MessageDigest.getInstance("SHA-256");
  }

  static String of(Object settings) {
    try {
      var fingerprint = new Fingerprint();
      fingerprint.add(settings);
      return HexFormat.of().formatHex(fingerprint.digest.digest(), 0, 16);
    } catch (NoSuchAlgorithmException | IllegalAccessException e) {
      throw new IllegalStateException("cannot digest " + settings.getClass(), e);
    }
  }

  private void add(@Nullable Object value) throws IllegalAccessException {
    if (value == null
        || value instanceof Number
        || value instanceof CharSequence
        || value instanceof Boolean
        || value instanceof Enum
        || value instanceof OptionalDouble
        || value instanceof OptionalInt
        || value instanceof OptionalLong) {
      String text = String.valueOf(value);
      addCount(text.length());
      digest.update(text.getBytes(UTF_8));
    } else if (value instanceof Optional<?> optional) {
      add(optional.stream().toArray());
    } else if (value instanceof Collection<?> items) {
      add(items.toArray());
    } else if (value instanceof Map<?, ?> map) {
      add(map.keySet());
      add(map.values());
    } else if (value.getClass().isArray()) {
      addCount(Array.getLength(value));
      for (int i = 0; i < Array.getLength(value); i++) {
        add(Array.get(value, i));
      }
    } else {
      addFields(value);
    }
  }

  private void addFields(Object value) throws IllegalAccessException {
    for (Class<?> type = value.getClass(); type != null; type = type.getSuperclass()) {
      add(type.getName());
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          add(field.get(value));
        }
      }
    }
  }

  private void addCount(int count) {
    for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
      digest.update((byte) (count >> shift));
    }
  }
}
