package periscope.formats.arrays;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Files that lie together, in a folder or an archive. */
interface Bundle {
  int MOST_ENTRIES = 4096;

  /** Returns the files' paths within it. */
  Set<String> names();

  MappedBytes open(String name) throws IOException;

  /** Returns the file of that path in any letter case; an exact match comes first. */
  default Optional<String> find(String name) {
    return names().contains(name)
        ? Optional.of(name)
        : names().stream().filter(name::equalsIgnoreCase).findFirst();
  }

  /** Returns the files with a suffix, less the "._" twins that an archive made on a Mac has. */
  default List<String> endingIn(String suffix) {
    return names().stream()
        .filter(
            name ->
                name.toLowerCase(Locale.ROOT).endsWith(suffix) && !name.matches("(.*/)?\\._[^/]*"))
        .sorted()
        .toList();
  }

  /** Returns the folder that a file lies in. */
  static Bundle around(Path file) {
    return new Bundle() {
      @Override
      public Set<String> names() {
        String[] names = requireNonNull(file.toAbsolutePath().getParent()).toFile().list();
        return names == null ? Set.of() : Set.of(names);
      }

      @Override
      public MappedBytes open(String name) throws IOException {
        return MappedBytes.of(file.resolveSibling(name));
      }
    };
  }
}
