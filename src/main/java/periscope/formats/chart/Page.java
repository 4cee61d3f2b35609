package periscope.formats.chart;

import java.io.IOException;
import java.util.Base64;

/**
 * A report as one HTML page, with its pictures inside it. Its titles and texts are the program's
 * own.
 */
public final class Page {
  private static final String HEAD =
      """
      <!doctype html>
      <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
      <title>Periscope: TITLE</title>
      <style>
      body { font: 16px/1.5 system-ui, sans-serif; max-width: 1320px; margin: 2em auto; padding: 0 1em; color: #222 }
      p { max-width: 52em } img { width: 640px; max-width: 100% } h2 { margin-top: 2em }
      table { border-collapse: collapse } th, td { padding: .2em .9em; border-bottom: 1px solid #ddd; text-align: left }
      </style>
      <h1>TITLE</h1>
      """;

  private final StringBuilder html;

  public Page(String title) {
    html = new StringBuilder(HEAD.replace("TITLE", title));
  }

  public Page section(String title, String text) {
    html.append("<h2>").append(title).append("</h2>\n");
    return paragraph(text);
  }

  public Page paragraph(String text) {
    html.append("<p>").append(text).append("</p>\n");
    return this;
  }

  public Page table(Table table) {
    html.append(table.html());
    return this;
  }

  public Page picture(Picture picture) throws IOException {
    html.append("<img alt=\"")
        .append(picture.title())
        .append("\" src=\"data:image/png;base64,")
        .append(Base64.getEncoder().encodeToString(picture.png()))
        .append("\">\n");
    return this;
  }

  public String html() {
    return html + "</html>\n";
  }
}
