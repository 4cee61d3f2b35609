package periscope.config;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Guesses which known word was meant. */
final class Spelling {
  private static final int LONGEST_WORD = 64;
  private static final double LEAST_OVERLAP = 0.55;

  private Spelling() {}

  /**
   * Returns the known word that shares most of its letter pairs with the given one, if any does.
   */
  static Optional<String> closest(String word, List<String> known) {
    Set<String> pairs = pairs(word.substring(0, Math.min(word.length(), LONGEST_WORD)));
    return known.stream()
        .filter(other -> overlap(pairs, pairs(other)) > LEAST_OVERLAP)
        .max(Comparator.comparingDouble(other -> overlap(pairs, pairs(other))));
  }

  private static double overlap(Set<String> a, Set<String> b) {
    return 2.0 * a.stream().filter(b::contains).count() / (a.size() + b.size());
  }

  private static Set<String> pairs(String word) {
    String padded = " " + word + " ";
    return IntStream.range(1, padded.length())
        .mapToObj(i -> padded.substring(i - 1, i + 1))
        .collect(Collectors.toSet());
  }
}
