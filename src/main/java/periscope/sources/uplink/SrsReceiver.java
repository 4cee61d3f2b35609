package periscope.sources.uplink;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.dsp.ComplexMatrix;
import periscope.dsp.Fft;
import periscope.dsp.SampleFormat;
import periscope.dsp.Samples;
import periscope.formats.arrays.UnreadableFileException;

/**
 * Turns a slot's raw soundings into each phone's channel: it takes the pilots off, and gates the
 * phones and ports of one comb apart.
 */
final class SrsReceiver {
  private static final Logger LOG = LoggerFactory.getLogger(SrsReceiver.class);

  /**
   * The right pilot gathers at least this many times the mean over all delays; a wrong one, up to
   * about 15.
   */
  private static final double STANDS_OUT = 25;

  /**
   * A phone's timing wanders by a step of 260 ns, which is 0.03 of a comb of 4's span. A gate fades
   * over a quarter of this.
   */
  private static final double EARLY = 0.04;

  /** The tones fade at each end over this share, so that a neighbour's sidelobes fall fast. */
  private static final double FADED = 0.05;

  private static final int MOST_KEPT = 1024;

  /**
   * A search for an unknown sequence takes a tenth of a second, so it is tried in only one of so
   * many slots.
   */
  private static final int SLOTS_BETWEEN_SEARCHES = 7;

  private final String name;
  private final Map<SrsResource, SrsResource> completed = new HashMap<>();
  private final Map<SrsResource, ComplexMatrix> pilots = new HashMap<>();
  private final Map<Integer, Fft> ffts = new HashMap<>();
  private boolean toldOfTheGate;
  private long searches;

  SrsReceiver(String name) {
    this.name = name;
  }

  /** Adds the soundings of a slot to a queue. */
  void take(long timeNs, SrsGrid grid, List<SrsResource> stated, Collection<Sounding> into)
      throws UnreadableFileException {
    if (pilots.size() + completed.size() > MOST_KEPT) {
      pilots.clear();
      completed.clear();
    }
    var phones = new ArrayList<SrsResource>();
    for (SrsResource phone : stated) {
      Optional<String> fault = phone.fault();
      if (fault.isPresent()) {
        throw new UnreadableFileException(
            name, "has the phone " + Phones.hex(phone.rnti()) + ", which " + fault.get());
      }
      (phone.sequenceId() == SrsResource.UNKNOWN
              ? complete(phone, grid)
              : Optional.of(phone).filter(grid::holds))
          .ifPresent(phones::add);
    }
    for (SrsResource phone : phones) {
      Samples estimates = Samples.allocate(SampleFormat.CF32, grid.antennas(), 1, phone.tones());
      double room = room(phone, phones);
      Fft fft = fft(phone);
      for (int antenna = 0; antenna < grid.antennas(); antenna++) {
        divide(phone, pilots.computeIfAbsent(phone, SrsResource::pilot), grid, antenna);
        if (room < 1) {
          gate(fft, phone.tones(), room);
        }
        for (int n = 0; n < phone.tones(); n++) {
          estimates.setFloats(
              estimates.index(antenna, 0, n), fft.pairs[2 * n], fft.pairs[2 * n + 1]);
        }
      }
      into.add(new Sounding(timeNs, phone.rnti(), phone.comb(), phone.periodSlots(), estimates));
    }
  }

  /**
   * Finds the sequence and the bandwidth that the station did not state, and says whether this slot
   * holds them.
   */
  private Optional<SrsResource> complete(SrsResource stated, SrsGrid grid) {
    SrsResource known = completed.get(stated);
    if (known != null) {
      return Optional.of(known)
          .filter(
              it ->
                  grid.holds(it)
                      && peak(it, pilots.computeIfAbsent(it, SrsResource::pilot), grid)
                          > STANDS_OUT);
    }
    double highest = STANDS_OUT;
    boolean due = stated.periodSlots() > 0 || searches++ % SLOTS_BETWEEN_SEARCHES == 0;
    for (int bandwidth = 0, tones = 0; bandwidth < SrsResource.bandwidths() && due; bandwidth++) {
      SrsResource wide = stated.with(0, bandwidth);
      for (int group = 0;
          group < 30
              && wide.tones() > tones
              && wide.tones() >= SrsResource.FEWEST_TONES
              && grid.holds(wide);
          group++) {
        SrsResource tried = stated.with(group, bandwidth);
        double peak = peak(tried, tried.pilot(), grid);
        known = peak > highest ? tried : known;
        highest = Math.max(highest, peak);
      }
      tones = wide.tones();
    }
    if (known != null) {
      completed.put(stated, known);
    }
    return Optional.ofNullable(known);
  }

  private double peak(SrsResource phone, ComplexMatrix pilot, SrsGrid grid) {
    Fft fft = divide(phone, pilot, grid, 0);
    double energy = IntStream.range(0, phone.tones()).mapToDouble(fft::power).sum();
    fft.forward();
    return fft.power(fft.strongestBin()) / (energy + Double.MIN_NORMAL);
  }

  private Fft divide(SrsResource phone, ComplexMatrix pilot, SrsGrid grid, int antenna) {
    Fft fft = fft(phone);
    grid.read(phone, antenna, fft.pairs);
    for (int n = 0; n < pilot.columns; n++) {
      float re = fft.pairs[2 * n];
      float im = fft.pairs[2 * n + 1];
      fft.pairs[2 * n] = re * pilot.re[n] + im * pilot.im[n];
      fft.pairs[2 * n + 1] = im * pilot.re[n] - re * pilot.im[n];
    }
    return fft;
  }

  private Fft fft(SrsResource phone) {
    return ffts.computeIfAbsent(phone.tones(), Fft::oversampling);
  }

  /** Returns the share of the span of delays that lies before the next port on the same tones. */
  private double room(SrsResource phone, List<SrsResource> all) {
    double room = 1;
    for (SrsResource other : all) {
      boolean together =
          other.comb() == phone.comb()
              && other.tones() == phone.tones()
              && other.sequenceId() % 30 == phone.sequenceId() % 30
              && other.firstSymbol() < phone.firstSymbol() + phone.symbols()
              && phone.firstSymbol() < other.firstSymbol() + other.symbols();
      for (int port = 0; port < other.ports() && together; port++) {
        double later = phone.turns(0) - other.turns(port);
        later -= Math.floor(later);
        room =
            other.firstSubcarrier(port) == phone.firstSubcarrier(0) && later > 0
                ? Math.min(room, later)
                : room;
      }
    }
    if (room < 1 && !toldOfTheGate) {
      toldOfTheGate = true;
      LOG.info(
          "{}: {} shares its comb, so it sees only the first {}% of the unambiguous range",
          name, Phones.hex(phone.rnti()), Math.round(100 * (room - EARLY)));
    }
    return room;
  }

  private static void gate(Fft fft, int tones, double room) {
    for (int i = 0; i < 2 * tones; i++) {
      int n = i / 2;
      fft.pairs[i] *= fade(Math.min(n + 1, tones - n) / (FADED * tones));
    }
    fft.backward();
    for (int i = 0; i < fft.pairs.length; i++) {
      int bin = i / 2;
      double delay = ((double) bin / fft.length() + EARLY) % 1;
      fft.pairs[i] *= fade(Math.min(delay, room - delay) / (EARLY / 4)) / fft.length();
    }
    fft.forward();
  }

  private static float fade(double share) {
    return share >= 1 ? 1 : share <= 0 ? 0 : (float) Math.pow(Math.sin(Math.PI / 2 * share), 2);
  }
}
