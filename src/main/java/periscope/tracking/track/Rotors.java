package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.detection.Plot;
import periscope.detection.Probe;
import periscope.detection.Scan;
import periscope.detection.SlowTime;
import periscope.site.Site;

/** Listens to one sensor's targets for rotors and wings, and finds a hub between two lines. */
final class Rotors {
  /** Each costs a pass over its beam's CPI, so more targets than this take turns. */
  private static final int MOST_PROBES = 8;

  /** Noise makes few targets that are this likely. */
  private static final double SURE = 0.95;

  /** A line's range is off by up to about this many cells. */
  private static final double SAME_RANGE_CELLS = 0.35;

  /** A probe hears whatever lies within so many range cells, in any direction. */
  private static final double EARSHOT_CELLS = 1.5;

  /** A neighbour this much weaker leaves lines that are no louder than a real rotor's faintest. */
  private static final double DROWNED = 10;

  private static final Comparator<Target> LONGEST_UNHEARD_FIRST =
      Comparator.comparingLong(target -> target.heardNs);

  private final Site site;
  private final boolean suits;
  private final List<Target> heard = new ArrayList<>();
  private final List<Probe> probes = new ArrayList<>();
  private @Nullable CombBank bank;

  Rotors(Site site) {
    this.site = site;
    suits = CombBank.suits(site.radio());
  }

  List<Probe> probes() {
    return probes;
  }

  /** Chooses the targets to listen to in the next scan. */
  void aim(List<Target> targets) {
    heard.clear();
    probes.clear();
    for (int t = 0; t < targets.size() && suits; t++) {
      Plot now = targets.get(t).expected();
      if (now != null && targets.get(t).existence() > SURE) {
        heard.add(targets.get(t));
      }
    }
    heard.sort(LONGEST_UNHEARD_FIRST);
    for (int t = 0; t < Math.min(heard.size(), MOST_PROBES); t++) {
      Plot now = heard.get(t).expected();
      if (now != null) {
        int beam = site.scan().nearestBeam(now.azimuthDeg(), now.elevationDeg());
        double aheadS = site.plain() ? site.scanS() : (beam + 1) * site.radio().dwellS();
        probes.add(new Probe(t, beam, now.rangeM() + aheadS * now.rangeRateMps()));
      }
    }
  }

  /** Takes the answers, once the targets have had this scan's plots. */
  void listen(List<SlowTime> answers, List<Target> targets, long timeNs) {
    for (SlowTime answer : answers) {
      Target target = heard.get(answer.key());
      Plot now = target.expected();
      target.heardNs = timeNs;
      if (now == null) {
        continue;
      }
      bank = bank == null ? new CombBank(site.radio()) : bank;
      bank.load(answer.samples(), now.rangeRateMps());
      if (target.microDoppler == null) {
        target.microDoppler = new MicroDoppler(bank, site.radio());
      }
      target.microDoppler.show(timeNs);
      // What is heard beside a neighbour may be the neighbour's.
      if (alone(target, now, targets)) {
        target.microDoppler.update();
        target.traits.bladeRateHz = target.microDoppler.bladeRateHz();
        target.traits.wingbeat = target.microDoppler.wingbeat();
      }
    }
  }

  /**
   * Returns a scan's plots, and one more for each hovering hub. A drone's body may be lost in a
   * tree or in the fixed scene, while its lines stand clear: two at one place, with opposite range
   * rates.
   */
  List<Plot> withHubs(Scan scan) {
    List<Plot> all = scan.plots();
    List<Plot> plots = scan.plots();
    double cellMps = site.radio().rateResolutionMps();
    for (int i = 0; suits && i < all.size() && all.get(i).statistic() > Ghosts.CLEAR; i++) {
      Plot line = all.get(i);
      for (int j = 0; j < i && Math.abs(line.rangeRateMps()) > cellMps; j++) {
        Plot other = all.get(j);
        double hubMps = (line.rangeRateMps() + other.rangeRateMps()) / 2;
        if (Math.abs(hubMps) < cellMps / 6
            && samePlace(line, other)
            && !hasBody(plots, line, cellMps / 2)) {
          plots = new ArrayList<>(plots);
          plots.removeIf(
              plot -> Math.abs(plot.rangeRateMps()) < cellMps / 2 && samePlace(plot, line));
          plots.add(0, other.asHub(hubMps, line.rateSigmaMps()));
        }
      }
    }
    return plots;
  }

  private boolean hasBody(List<Plot> plots, Plot line, double stillMps) {
    return plots.stream()
        .anyMatch(
            plot ->
                Math.abs(plot.rangeRateMps()) < stillMps
                    && !plot.overClutter()
                    && plot.statistic() > line.statistic()
                    && samePlace(plot, line));
  }

  private boolean alone(Target target, Plot own, List<Target> targets) {
    for (Target other : targets) {
      Plot theirs = other.expected();
      if (theirs != null
          && !other.equals(target)
          && other.existence() * (1 - other.traits.scenery()) > 0.5
          && Math.abs(theirs.rangeM() - own.rangeM())
              < EARSHOT_CELLS * site.radio().rangeResolutionM()
          && (theirs.power() * DROWNED > own.power())) {
        return false;
      }
    }
    return true;
  }

  private boolean samePlace(Plot a, Plot b) {
    return Math.abs(a.rangeM() - b.rangeM()) < SAME_RANGE_CELLS * site.radio().rangeResolutionM()
        && Math.abs(a.azimuthDeg() - b.azimuthDeg()) < site.scan().azimuthSpacingDeg()
        && Math.abs(a.elevationDeg() - b.elevationDeg()) < site.scan().elevationSpacingDeg();
  }
}
