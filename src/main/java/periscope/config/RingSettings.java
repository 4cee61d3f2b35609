package periscope.config;

/**
 * How CPIs wait for their sensor's thread.
 *
 * @param slots a power of two, or 0 to choose by the size of a CPI
 * @param spinning whether the thread spins while it waits, instead of sleeping
 * @param cores how many may work on one CPI, or 0 to choose by its size
 */
public record RingSettings(int slots, boolean spinning, int cores) {
  /**
   * A ring this small stays in the last-level cache, and still holds 160 ms of the default site.
   */
  private static final long BUDGET_BYTES = 8 << 20;

  private static final int FEWEST = 4;
  private static final int MOST = 64;

  public int slotsFor(int slotBytes) {
    return slots > 0
        ? slots
        : Integer.highestOneBit((int) Math.max(FEWEST, Math.min(MOST, BUDGET_BYTES / slotBytes)));
  }
}
