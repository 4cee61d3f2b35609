package periscope.tracking.track;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.signal.detect.Plot;
import periscope.signal.detect.Probe;
import periscope.signal.detect.SlowTime;
import periscope.site.Site;

/**
 * Listens to the targets for rotors, and makes their lines count for the body and not beside it.
 */
final class Rotors {
  /** Each costs a pass over its beam's CPI, so only the strongest are listened to. */
  private static final int MOST_PROBES = 8;

  /** A faint line's range is off by up to about this many cells. */
  private static final double SAME_RANGE_CELLS = 0.7;

  /** Noise makes a plot this strong in one scan of a hundred, and so never a pair. */
  private static final float CLEAR = 13;

  /** After that, the prediction no longer says where the body's Doppler lies. */
  private static final int MOST_SCANS_UNSEEN = 3;

  /** Blades flash above their body now and then, the more so when its track rests on them. */
  private static final double LOUDEST_LINE = 10;

  private static final Comparator<Target> STRONGEST_FIRST =
      Comparator.comparingDouble(target -> -target.meanPower);

  private final Site site;
  private final Bodies bodies;
  private final List<Target> heard = new ArrayList<>();
  private final List<Probe> probes = new ArrayList<>();
  private @Nullable CombBank bank;

  Rotors(Site site, Bodies bodies) {
    this.site = site;
    this.bodies = bodies;
  }

  List<Probe> probes() {
    return probes;
  }

  /** Chooses the targets to listen to in the next scan. */
  void aim(List<Target> targets) {
    heard.clear();
    probes.clear();
    for (int t = 0; t < targets.size() && CombBank.suits(site.radio()); t++) {
      if (targets.get(t).firm
          && targets.get(t).independence > 0
          && targets.get(t).scansUnseen() <= MOST_SCANS_UNSEEN) {
        heard.add(targets.get(t));
      }
    }
    heard.sort(STRONGEST_FIRST);
    for (int t = 0; t < Math.min(heard.size(), MOST_PROBES); t++) {
      Motion now = heard.get(t).now;
      int beam = site.scan().nearestBeam(now.azimuth.angle, now.elevation.angle);
      double aheadS = site.plain() ? site.scanS() : (beam + 1) * site.radio().dwellS();
      probes.add(new Probe(t, beam, now.range.range + aheadS * now.range.rate));
    }
  }

  /** Takes the answers, once the targets have had this scan's plots. */
  void listen(List<SlowTime> answers) {
    for (int t = 0; t < heard.size(); t++) {
      heard.get(t).spectrum = null;
    }
    for (int i = 0; i < answers.size(); i++) {
      Target target = heard.get(answers.get(i).key());
      bank = bank == null ? new CombBank(site.radio()) : bank;
      bank.load(answers.get(i).samples(), target.now.range.rate);
      target.spectrum = bank.spectrum();
      target.blades = target.blades == null ? new BladeRate(bank) : target.blades;
      target.blades.update();
      // No tree or mast has rotors. A trajectory along one of their lines is soon lost.
      target.moved |= target.bladeRateHz() > 0 && target.seen();
    }
  }

  /**
   * Says whether a plot is a line of a target's rotors: at its place, and not far stronger than its
   * body.
   */
  boolean lineOf(Target target, Plot plot) {
    return target.bladeRateHz() > 0
        && plot.power() < LOUDEST_LINE * target.meanPower
        && Math.abs(plot.rangeM() - target.now.range.range)
            < SAME_RANGE_CELLS * site.radio().rangeResolutionM()
        && bodies.sameBeam(target.now, plot.azimuthDeg(), plot.elevationDeg(), 2);
  }

  /** Returns a line as a plot of its body. Which line it is, only the prediction says. */
  Plot asBody(Target target, Plot line) {
    double spacingMps = target.bladeRateHz() * site.radio().wavelengthM() / 2;
    double offMps = Math.IEEEremainder(line.rangeRateMps() - target.now.range.rate, spacingMps);
    return line.withRate(
        target.now.range.rate + offMps, (float) Math.max(line.rateSigmaMps(), spacingMps / 16));
  }

  /**
   * A hovering drone's body may be lost in a tree or in the fixed scene, while its lines stand
   * clear. So two clear plots at one place, with opposite range rates, become one plot of a body
   * that stands still.
   */
  void joinPairs(List<Plot> plots) {
    double cellMps = site.radio().rateResolutionMps();
    for (int i = 0; i < plots.size() && CombBank.suits(site.radio()); i++) {
      Plot line = plots.get(i);
      for (int j = 0;
          line.power() > CLEAR && line.rangeRateMps() > cellMps && j < plots.size();
          j++) {
        Plot other = plots.get(j);
        if (other.power() > CLEAR
            && samePlace(line, other)
            && Math.abs(line.rangeRateMps() + other.rangeRateMps()) < cellMps / 3) {
          plots.removeIf(plot -> samePlace(line, plot));
          plots.add(
              line.withRate((line.rangeRateMps() + other.rangeRateMps()) / 2, line.rateSigmaMps()));
          i = -1;
          break;
        }
      }
    }
  }

  private boolean samePlace(Plot a, Plot b) {
    return Math.abs(a.rangeM() - b.rangeM())
            < SAME_RANGE_CELLS / 2 * site.radio().rangeResolutionM()
        && Math.abs(a.azimuthDeg() - b.azimuthDeg()) < site.scan().azimuthSpacingDeg()
        && Math.abs(a.elevationDeg() - b.elevationDeg()) < site.scan().elevationSpacingDeg();
  }
}
