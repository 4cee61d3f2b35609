package periscope.formats.arrays;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Finds SigMF recordings in a folder or an archive: a pair of files, or a collection of pairs. */
final class SigmfFiles {
  static final String META = ".sigmf-meta";
  static final String DATA = ".sigmf-data";
  static final String COLLECTION = ".sigmf-collection";

  private final Path file;
  private final Bundle bundle;
  private final boolean archived;

  private SigmfFiles(Path file, Bundle bundle, boolean archived) {
    this.file = file;
    this.bundle = bundle;
    this.archived = archived;
  }

  /** Opens a pair by either of its files, or a collection. */
  static Sigmf loose(Path file, Optional<String> chosen) throws IOException {
    var files = new SigmfFiles(file, Bundle.around(file), false);
    String name = String.valueOf(file.getFileName());
    return name.toLowerCase(Locale.ROOT).endsWith(COLLECTION)
        ? files.choose(files.collected(name), true, chosen)
        : files.choose(List.of(files.named(base(name) + META)), false, chosen);
  }

  static Sigmf archive(Path file, Bundle bundle, Optional<String> chosen) throws IOException {
    var files = new SigmfFiles(file, bundle, true);
    List<String> collections = bundle.endingIn(COLLECTION);
    return collections.size() == 1
        ? files.choose(files.collected(collections.get(0)), true, chosen)
        : files.choose(bundle.endingIn(META), false, chosen);
  }

  /** A collection's recordings are the channels of one, in its order, unless one is named. */
  private Sigmf choose(List<String> metas, boolean collected, Optional<String> chosen)
      throws IOException {
    List<String> fitting =
        metas.stream()
            .filter(
                meta ->
                    chosen.isEmpty()
                        || shortName(meta).equalsIgnoreCase(chosen.get())
                        || base(meta).equals(chosen.get()))
            .toList();
    if (fitting.size() == 1) {
      return recording(fitting.get(0));
    }
    if (collected && chosen.isEmpty() && !metas.isEmpty()) {
      var parts = new ArrayList<Sigmf>();
      for (String meta : metas) {
        parts.add(recording(meta));
      }
      Optional<Sigmf> joined = Sigmf.joined(file.toString(), parts);
      if (joined.isPresent()) {
        return joined.get();
      }
    }
    throw new UnreadableFileException(
        file,
        metas.isEmpty()
            ? "holds no SigMF recording"
            : "holds the recordings "
                + metas.stream().map(SigmfFiles::shortName).collect(Collectors.joining(", "))
                + (collected && chosen.isEmpty() ? ", whose captures differ" : "")
                + "; name one with --variable");
  }

  private List<String> collected(String collection) throws IOException {
    JsonNode streams = json(collection).object("collection").path("core:streams");
    if (streams.size() > Bundle.MOST_ENTRIES) {
      throw new UnreadableFileException(
          file, "has more than " + Bundle.MOST_ENTRIES + " recordings");
    }
    List<String> all = bundle.endingIn(META);
    var metas = new ArrayList<String>();
    for (JsonNode stream : streams) {
      // Before version 1.1 a stream was a list of its name and its hash.
      String name =
          (stream.isArray() ? stream.path(0) : stream.path("name"))
              .asText()
              .replaceFirst("(?i)\\.sigmf-meta$", "");
      String plain = name.substring(name.lastIndexOf('/') + 1);
      metas.add(
          all.stream()
              .filter(meta -> shortName(meta).equals(plain))
              .findFirst()
              .orElseThrow(
                  () ->
                      new UnreadableFileException(
                          file, "names the recording " + name + ", which is not beside it")));
    }
    return metas;
  }

  private Sigmf recording(String meta) throws IOException {
    JsonFile json = json(meta);
    return Sigmf.of(
        json,
        global -> {
          String dataset = global.path("core:dataset").asText("");
          if (dataset.matches("(?s).*[/\\\\\\x00].*")) {
            throw new UnreadableFileException(
                json.name(), "has a core:dataset that is not a plain file name");
          }
          String beside = meta.substring(0, meta.lastIndexOf('/') + 1) + dataset;
          boolean usual = dataset.isEmpty() || (archived && bundle.find(beside).isEmpty());
          return bundle.open(named(usual ? base(meta) + DATA : beside));
        });
  }

  private JsonFile json(String name) throws IOException {
    return new JsonFile(
        archived ? file + ", " + name : file.resolveSibling(name).toString(), bundle.open(name));
  }

  /** A loose file that is missing is left to the file system to report. */
  private String named(String name) throws UnreadableFileException {
    Optional<String> found = bundle.find(name);
    if (found.isEmpty() && archived) {
      throw new UnreadableFileException(file, "lacks " + name);
    }
    return found.orElse(name);
  }

  private static String base(String name) {
    return name.substring(0, name.lastIndexOf('.'));
  }

  private static String shortName(String meta) {
    return base(meta).substring(meta.lastIndexOf('/') + 1);
  }
}
