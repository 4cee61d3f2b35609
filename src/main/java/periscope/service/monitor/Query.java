package periscope.service.monitor;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A request's parameters. One that is malformed is an {@link IllegalArgumentException}, and so a
 * 400.
 */
record Query(Map<String, List<String>> parameters) {
  private static final Pattern WINDOW =
      Pattern.compile("(-?\\d{1,9}(?:\\.\\d{1,20})?),(-?\\d{1,9}(?:\\.\\d{1,20})?)");

  String text(String name, String otherwise) {
    return parameters.getOrDefault(name, List.of(otherwise)).get(0);
  }

  OptionalLong count(String name) {
    String text = text(name, "");
    if (!text.matches("\\d{0,18}")) {
      throw new IllegalArgumentException(name + " must be a whole number");
    }
    return text.isEmpty() ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(text));
  }

  ThinMap.Window window(String name) {
    if (!parameters.containsKey(name)) {
      return ThinMap.Window.WHOLE;
    }
    Matcher ends = WINDOW.matcher(text(name, ""));
    if (!ends.matches()) {
      throw new IllegalArgumentException(name + " must be FROM,TO");
    }
    return new ThinMap.Window(Double.parseDouble(ends.group(1)), Double.parseDouble(ends.group(2)));
  }
}
