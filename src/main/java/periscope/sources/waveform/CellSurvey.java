package periscope.sources.waveform;

import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.dsp.Decibels;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.dsp.Team;
import periscope.formats.Figures;
import periscope.formats.arrays.UnreadableFileException;
import periscope.formats.chart.Table;
import periscope.service.replay.Conventions;
import periscope.site.Radio;

/** What the start of a capture shows of the cell in it, and the configuration that fits. */
public final class CellSurvey {
  /** Opens the capture at its start. */
  public interface Capture {
    IqStream open() throws IOException;
  }

  private static final double LOOKED_AT_S = 0.025;

  /** The carriers' resource blocks (TS 38.101, tables 5.3.2-1), by spacing. */
  private static final int[][] NR_BLOCKS = {
    {25, 52, 79, 106, 133, 160, 188, 216, 242, 270},
    {11, 24, 38, 51, 65, 78, 92, 106, 119, 133, 162, 189, 217, 245, 273},
    {11, 18, 24, 31, 38, 44, 51, 58, 65, 66, 79, 93, 107, 121, 132, 135, 264},
    {32, 66, 132, 264}
  };

  private static final int SLOT = 14;

  /** Under 13 dB, what counts as sent is mostly the luckier elements. */
  private static final double CLEAR = 20;

  private static final double MOST_RATE_MPS = 40;

  private final Table table = new Table("What", "Found");
  private final NrSignal signal;
  private final int antennas;
  private final OfdmFrame frame;
  private final int subcarriers;
  private final double carrierHz;

  /** The signal must have its sample rate. The name is the capture's, for messages. */
  public CellSurvey(
      Capture capture, int channels, NrSignal signal, Conventions conventions, String name)
      throws IOException {
    this.signal = signal;
    antennas = channels - signal.references();
    double rateHz = signal.rateHz().orElseThrow();
    int timed = Math.max(0, signal.reference());
    Requirements.that(
        timed < channels, "--reference must be a channel from 0 to " + (channels - 1));
    Sample best = null;
    for (double spacingHz : OfdmFrame.CELL_SPACINGS_HZ) {
      Optional<OfdmFrame> tried = OfdmFrame.ofCell(rateHz, spacingHz);
      if (tried.isPresent()) {
        var sample = new Sample(tried.get(), capture.open(), rateHz, channels, timed, conventions);
        best = best == null || sample.timing.likeness > best.timing.likeness ? sample : best;
      }
    }
    if (best == null || !(best.timing.likeness >= SymbolTiming.LEAST_LIKENESS)) {
      throw new UnreadableFileException(
          name,
          "shows no LTE or NR symbols in the first "
              + Figures.of(LOOKED_AT_S, "s")
              + " of channel "
              + timed
              + " at "
              + Figures.of(rateHz, "Hz")
              + "; check the sample rate, the samples' format and the tuning, and that the cell stands above the noise");
    }
    frame = best.frame;
    double capturedBins = rateHz / frame.spacingHz();
    int[] edges = best.edges(capturedBins);
    int middle = Math.floorDiv(edges[0] + edges[1] + 1, 2);
    int seen = edges[1] - edges[0] + 1;
    Optional<LteSearch.Cell> lte =
        frame.spacingHz() == 15e3
            ? LteSearch.find(frame, best.window, timed, best.origin, best.timing.offset, middle)
            : Optional.empty();
    int blocks =
        lte.map(cell -> Math.min(cell.blocks(), (int) (CellBand.FLAT_SHARE * capturedBins / 12)))
            .orElse(
                Arrays.stream(NR_BLOCKS[OfdmFrame.CELL_SPACINGS_HZ.indexOf(frame.spacingHz())])
                    .filter(size -> 12 * size >= seen - 4 && 12 * size < capturedBins)
                    .findFirst()
                    .orElse(seen / 12));
    subcarriers = Math.max(12, 12 * blocks) + (lte.isPresent() ? 1 : 0);
    int slack = Math.max(0, subcarriers - seen) / 2;
    double offset =
        best.timing.offset
            + lte.map(LteSearch.Cell::centre)
                .orElse(Math.max(middle - slack, Math.min(middle + slack, 0)));
    double offsetHz = frame.spacingHz() * offset;
    carrierHz =
        signal.tunedHz().orElse(Configuration.defaults().site().radio().carrierHz()) + offsetHz;

    table.add("cell", lte.map(cell -> "LTE, number " + cell.number()).orElse("5G NR"));
    table.add("subcarrier spacing", Figures.of(frame.spacingHz(), "Hz"));
    table.add(
        "bandwidth",
        blocks + " resource blocks, " + Figures.of(12 * blocks * frame.spacingHz(), "Hz"));
    table.add(
        "carrier offset",
        Figures.of(offsetHz, "Hz")
            + (signal.tunedHz().isPresent()
                ? String.format(Locale.ROOT, ", %.1f ppm", 1e6 * offsetHz / carrierHz)
                : ""));
    if (signal.tunedHz().isEmpty()) {
      table.add(
          "carrier",
          "not stated, so speeds are those at "
              + Figures.of(carrierHz, "Hz")
              + "; give --frequency");
    }
    table.add(
        "channels",
        channels
            + (signal.references() == 0
                ? ", with no reference"
                : ", of which " + timed + " is the reference"));
    Requirements.that(
        lte.isPresent() || signal.references() == 1,
        name
            + " holds a 5G cell of "
            + blocks
            + " resource blocks at "
            + Figures.of(frame.spacingHz(), "Hz")
            + " on one channel. Only LTE has pilots that are always there, so capture a reference channel too");
    listen(best, offset, capturedBins);
    List<Integer> clipped =
        IntStream.range(0, channels).filter(best.window::clipped).boxed().toList();
    table.add(
        "clipping", clipped.isEmpty() ? "none" : "in the channels " + clipped + "; lower the gain");
  }

  public Table table() {
    return table;
  }

  /**
   * Returns a configuration with CPIs of one frame, which looks as far as the cyclic prefix
   * reaches.
   */
  public String yaml() {
    double cellM = Radio.LIGHT_MPS / (2 * subcarriers * frame.spacingHz());
    double farM = 0.9 * Radio.LIGHT_MPS / 2 * frame.prefix() / frame.sampleRateHz();
    return String.format(
        Locale.ROOT,
        """
        radio:
          carrier_hz: %.0f
          subcarriers: %d
          subcarrier_spacing_hz: %.0f
          symbols: %d
          guard_symbols: 0
          symbol_s: %.5e
          cyclic_prefix_s: %.4e

        base_station:
          position_m: [0, 0, 0]
          rx_elements: [%d, 1]
          pitch_m: [%.4f, %<.4f]    # half a wavelength; put in your own

        ris:
          enabled: false

        scan:
          range_m: {from: %.0f, to: %.0f, steps: %d}
          range_rate_mps: {from: -%.0f, to: %<.0f, steps: 41}
        """,
        carrierHz,
        subcarriers,
        frame.spacingHz(),
        20 * frame.symbolsInPeriod(),
        frame.meanSymbolS(),
        frame.prefix() / frame.sampleRateHz(),
        antennas,
        Radio.LIGHT_MPS / carrierHz / 2,
        Math.ceil(Math.min(2 * cellM, farM / 4)),
        farM,
        Math.max(2, (int) (farM / cellM)),
        MOST_RATE_MPS);
  }

  /** Demodulates the sample, for the load, the pattern of slots and the reference's quality. */
  private void listen(Sample sample, double offset, double capturedBins) {
    var demodulator =
        new Demodulator(sample.window, frame, subcarriers, sample.timed, true, Team.ALONE);
    demodulator.level(false);
    demodulator.tune(offset);
    int[] cuts = sample.cuts();
    var cpi =
        new Cpi(
            Samples.allocate(
                SampleFormat.CF32, signal.references() * antennas, cuts.length, subcarriers),
            Samples.allocate(SampleFormat.CF32, 1, cuts.length, subcarriers));
    demodulator.begin(cuts);
    demodulator.write(n -> n, cpi);
    IntToDoubleFunction noise =
        antenna -> CellBand.noiseOf(demodulator, antenna, cuts, capturedBins);
    var fit = new LeakFit(cpi);
    table.add(
        "load",
        Double.isNaN(noise.applyAsDouble(-1))
            ? "unknown"
            : String.format(
                Locale.ROOT,
                "%.0f%% of the elements stand above the noise",
                100 * fit.load(cuts.length)));
    double snr = fit.sentPower / noise.applyAsDouble(-1);
    table.add(
        "TDD pattern",
        snr > CLEAR
            ? pattern(cpi.streams, fit.sentPower)
            : "unknown, since the cell does not stand clear of the noise");
    table.add(signal.references() == 0 ? "the cell's SNR" : "the reference's SNR", decibels(snr));
    if (signal.references() == 1) {
      var quality =
          new ReferenceCleaner.Quality(
              snr, fit.leakPower / noise.applyAsDouble(fit.antenna), 0, false);
      table.add("the leak over the noise", decibels(quality.leakSnr()));
      table.add(
          "sensitivity lost to the reference, unless it can be rebuilt", decibels(quality.loss()));
    }
  }

  private static String decibels(double ratio) {
    return Double.isFinite(ratio)
        ? String.format(Locale.ROOT, "%.1f dB", Decibels.of(ratio))
        : "unknown, since no noise shows beside the band";
  }

  /**
   * Slots are taken to start where the fewest of them are part empty, and those follow the
   * downlink.
   */
  private static String pattern(Samples sent, double elementPower) {
    var used = new BitSet();
    // Noise passes for some elements, but never for the power of half a block.
    for (int n = 0; n < sent.symbols(); n++) {
      int row = n * sent.subcarriers();
      used.set(
          n,
          IntStream.range(row, row + sent.subcarriers()).mapToDouble(i -> sent.power(i)).sum()
              >= 6 * elementPower);
    }
    String slots =
        IntStream.range(0, SLOT)
            .mapToObj(
                first ->
                    IntStream.range(0, (sent.symbols() - SLOT + 1) / SLOT)
                        .map(
                            slot ->
                                used.get(first + SLOT * slot, first + SLOT * (slot + 1))
                                    .cardinality())
                        .mapToObj(count -> count == 0 ? "U" : count == SLOT ? "D" : "S")
                        .collect(Collectors.joining()))
            .min(
                Comparator.comparingInt(
                    letters -> letters.replace("US", "SS").replaceAll("[DU]", "").length()))
            .orElseThrow();
    if (!slots.contains("U")) {
      return "none: no slot is silent, as on an FDD cell";
    }
    for (int period = 2; 2 * period <= slots.length(); period++) {
      if (slots.startsWith(slots.substring(period))) {
        int start = (slots + slots).indexOf("UD") + 1;
        return (slots + slots).substring(start % period, start % period + period);
      }
    }
    return "irregular, with U for a slot that is idle or the uplink's: " + slots;
  }

  /** The capture's start, timed as one numerology. */
  private static final class Sample {
    final OfdmFrame frame;
    final IqWindow window;
    final SymbolTiming timing;
    final int timed;
    final int origin;

    Sample(
        OfdmFrame frame,
        IqStream stream,
        double rateHz,
        int channels,
        int timed,
        Conventions conventions)
        throws IOException {
      this.frame = frame;
      this.timed = timed;
      int samples =
          (int)
              Math.min(
                  LOOKED_AT_S * frame.sampleRateHz(), Requirements.MOST_HELD / (double) channels);
      window = new IqWindow(stream, "the capture", rateHz, frame, samples, conventions.conjugate());
      window.fill();
      window.measure();
      timing = new SymbolTiming(frame, window, timed, 0);
      origin = window.filled < 4 * frame.period() ? 0 : timing.acquire();
    }

    int[] cuts() {
      return frame.cuts(origin, frame.prefix() / 2, window.filled);
    }

    int[] edges(double capturedBins) {
      Demodulator demodulator = Demodulator.ofWholeBand(window, frame);
      demodulator.tune(timing.offset);
      int[] cuts = cuts();
      // The narrowest carrier, at the place that holds most, grows to the cell's own edges.
      return new CellBand(demodulator.powers(timed, cuts), cuts.length, capturedBins).edges(72, 0);
    }
  }
}
