package periscope.service.recording;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import periscope.Races;
import periscope.config.RingSettings;
import periscope.service.pipeline.CpiRing;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Slot;

/** The two hand-overs that every CPI may take: through the ring, and on to the recorder. */
@Tag("long")
class SampleRacesIT {
  private static final int CPIS = 3;

  @Test
  void aFullRingWakesItsProducerAndAClosedOneDrainsOnce() {
    Races.check(
        () -> {
          var seen = new StringBuilder();
          var room = new Semaphore(0);
          var drained = new Semaphore(0);
          var ring =
              new CpiRing(
                  "race",
                  new RingSettings(2, false, 1),
                  1,
                  new CpiRing.Handler() {
                    @Override
                    public void onCpi(Slot slot) {
                      seen.append(slot.cpi.sequence);
                    }

                    @Override
                    public void onDrained() {
                      seen.append('.');
                      drained.release();
                    }
                  },
                  room::release);
          for (int sequence = 1; sequence <= CPIS; sequence++) {
            Slot slot;
            while ((slot = ring.nextOrCallBack()) == null) {
              room.acquire();
            }
            slot.cpi.sequence = sequence;
            ring.publish();
          }
          ring.close();
          drained.acquire();
          Races.expect(seen.toString().equals("123."), seen.toString());
        });
  }

  @Test
  void theRecorderWritesEachCpiAsItWasAndGivesItsMemoryBack() {
    var faults = new Faults(new SimpleMeterRegistry(), "");
    Races.check(
        () -> {
          var written = new StringBuilder();
          var held = new AtomicLong();
          var recorder =
              new TakeRecorder(
                  "race",
                  faults,
                  () ->
                      new TakeRecorder.Writer() {
                        @Override
                        public boolean write(Slot slot, long lostBefore) {
                          written.append(slot.bytes()[0]);
                          return true;
                        }

                        @Override
                        public void close() {
                          written.append('.');
                        }
                      },
                  held,
                  () -> 0);
          var slot = new Slot(1);
          for (byte sequence = 1; sequence <= CPIS; sequence++) {
            slot.reserve(1)[0] = sequence;
            recorder.onCpi(slot);
          }
          recorder.onEnd();
          recorder.finished().join();
          Races.expect(written.toString().equals("123.") && held.get() == 0, written.toString());
        });
  }
}
