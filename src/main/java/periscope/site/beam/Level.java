package periscope.site.beam;

/** The highest point of a beam's pattern in one guarded region. */
public record Level(String region, double levelDb, double limitDb) {
  /** A limit counts as kept up to this excess. */
  public static final double TOLERANCE_DB = 1;

  public double excessDb() {
    return levelDb - limitDb;
  }

  public boolean kept() {
    return excessDb() <= TOLERANCE_DB;
  }
}
