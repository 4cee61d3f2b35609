package periscope.service;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import periscope.service.pipeline.Report;
import periscope.tracking.track.DopplerSpectrum;
import periscope.tracking.track.Track;

/** The recent Doppler spectra of a sensor's tracks. One thread adds, and any may read. */
public final class DopplerHistory {
  /** Eight seconds at the default site. */
  private static final int SCANS = 128;

  /** One track's spectrum in one scan. */
  public record Entry(long timeNs, DopplerSpectrum spectrum) {}

  private record Heard(long scan, long trackId, Entry entry) {}

  private final Deque<Heard> heard = new ArrayDeque<>();
  private long scans;

  synchronized void add(Report report) {
    scans++;
    while (!heard.isEmpty() && heard.getFirst().scan() <= scans - SCANS) {
      heard.removeFirst();
    }
    for (Track track : report.tracks()) {
      if (track.spectrum().isPresent()) {
        heard.add(new Heard(scans, track.id(), new Entry(report.timeNs(), track.spectrum().get())));
      }
    }
  }

  /** Returns a track's spectra, oldest first. */
  public synchronized List<Entry> of(long trackId) {
    return heard.stream().filter(one -> one.trackId() == trackId).map(Heard::entry).toList();
  }
}
