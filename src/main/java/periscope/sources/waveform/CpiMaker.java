package periscope.sources.waveform;

import org.jspecify.annotations.Nullable;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.detection.reduce.Prediction;
import periscope.detection.reduce.Reducer;
import periscope.detection.reduce.Reduction;
import periscope.detection.reduce.StoredSymbols;
import periscope.detection.reduce.Symbols;
import periscope.dsp.Kernels;
import periscope.dsp.Team;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** Makes a demodulator's symbols the CPI that is handed on: a reduced one, where that gains. */
final class CpiMaker {
  final BeamPlan plan;

  private final Site site;
  private final Demodulator demodulator;
  private final Team team;
  private final double rangeOffsetM;
  private final @Nullable Reducing reducing;

  // Most sites never need the room.
  private @Nullable Cpi whole;
  private @Nullable StoredSymbols stored;

  private record Reducing(Reducer reducer, Prediction prediction, Cpi small) {}

  CpiMaker(Configuration configuration, Demodulator demodulator, Team team) {
    this.demodulator = demodulator;
    this.team = team;
    site = configuration.site();
    rangeOffsetM = configuration.detector().rangeOffsetM().orElse(0);
    plan = BeamPlan.plain(configuration.reduced().site());
    reducing =
        Reduction.of(site, configuration.detector())
            .map(
                reduction -> {
                  var reducer = new Reducer(Kernels.fastest(), team, reduction);
                  return new Reducing(reducer, new Prediction(reduction, 1), reducer.newCpi());
                })
            .orElse(null);
  }

  /** Returns room for all the samples of a CPI. */
  Cpi whole() {
    whole = whole == null ? Cpi.allocate(site.radio(), site.antennas(), 1) : whole;
    return whole;
  }

  /** Returns the CPI, until the next call, or null if nothing was sent in it. */
  @Nullable Cpi make(Receiver.Outcome outcome) {
    boolean sent =
        switch (outcome) {
          case NOTHING_SENT -> false;
          case IN_THE_DEMODULATOR ->
              reducing == null ? demodulator.write(n -> n, whole()) : reduce(reducing, demodulator);
          case WRITTEN_WHOLE -> reducing == null || reduceWhole(reducing);
        };
    if (!sent) {
      return null;
    }
    Cpi cpi = reducing == null ? whole() : reducing.small;
    cpi.planId = plan.id();
    return cpi;
  }

  private boolean reduceWhole(Reducing with) {
    stored = stored == null ? new StoredSymbols(Kernels.fastest(), team, site) : stored;
    stored.loadAsItIs(whole().received, whole().streams);
    return reduce(with, stored);
  }

  private boolean reduce(Reducing with, Symbols symbols) {
    return with.reducer.reduce(symbols, with.prediction, rangeOffsetM, with.small);
  }
}
