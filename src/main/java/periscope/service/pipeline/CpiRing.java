package periscope.service.pipeline;

import com.lmax.disruptor.AlertException;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.LiteBlockingWaitStrategy;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.SequenceBarrier;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import periscope.config.RingSettings;

/**
 * The ring between one connection's network thread and its sensor's thread.
 *
 * <p>The producer fills the next slot before it claims it, so a message that turns out not to be a
 * CPI, or a connection that dies halfway, leaves nothing in the ring.
 */
public final class CpiRing {
  /** What runs on the sensor's thread. */
  public interface Handler {
    /** Must not throw. */
    void onCpi(Slot slot);

    /** Called once, after the last CPI. */
    void onDrained();
  }

  /** More than all browsers together ask for. */
  private static final int MOST_ERRANDS = 128;

  private final RingBuffer<Slot> ring;
  private final SequenceBarrier barrier;
  private final Sequence done = new Sequence();
  private final Queue<Runnable> errands = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean producerWaits = new AtomicBoolean();
  private final Runnable onRoom;
  private volatile long lastSequence = Long.MAX_VALUE;

  /**
   * Allocates the slots and starts the thread.
   *
   * @param onRoom called on the sensor's thread when a full ring has drained by half
   */
  public CpiRing(
      String name, RingSettings settings, int slotBytes, Handler handler, Runnable onRoom) {
    this.onRoom = onRoom;
    ring =
        RingBuffer.createSingleProducer(
            () -> new Slot(slotBytes),
            settings.slotsFor(slotBytes),
            settings.spinning() ? new BusySpinWaitStrategy() : new LiteBlockingWaitStrategy());
    barrier = ring.newBarrier();
    ring.addGatingSequences(done);
    Threads.start("sensor-" + name, () -> consume(handler));
  }

  /** Returns the slot to fill next, or null if the ring is full. For the producer. */
  public @Nullable Slot next() {
    return ring.hasAvailableCapacity(1) ? ring.get(ring.getCursor() + 1) : null;
  }

  /** Does as {@link #next}; if that gives null, {@code onRoom} will be called. */
  public @Nullable Slot nextOrCallBack() {
    Slot slot = next();
    if (slot != null) {
      return slot;
    }
    producerWaits.set(true);
    // The consumer may have drained it all before it could see the flag.
    return next();
  }

  /** Hands over the slot that {@link #next} gave. */
  public void publish() {
    ring.publish(ring.next());
  }

  /** Returns the share of the slots that wait. For any thread. */
  public double fill() {
    return (double) (ring.getCursor() - done.get()) / ring.getBufferSize();
  }

  /** Lets the thread finish what was published, and end. For the producer. */
  public void close() {
    lastSequence = ring.getCursor();
    barrier.alert();
  }

  /**
   * Has the sensor's thread do something between two CPIs, unless it has ended or is stuck with too
   * many. For any thread.
   */
  public void run(Runnable errand) {
    if (errands.size() < MOST_ERRANDS) {
      errands.add(errand);
      barrier.alert();
    }
  }

  private void consume(Handler handler) {
    for (long next = 0; next <= lastSequence; ) {
      try {
        if (barrier.waitFor(next) >= next) {
          handler.onCpi(ring.get(next));
          // Volatile, since a flag is read after it.
          done.setVolatile(next);
          if (producerWaits.get()
              && 2 * (ring.getCursor() - next) <= ring.getBufferSize()
              && producerWaits.compareAndSet(true, false)) {
            onRoom.run();
          }
          next++;
        }
      } catch (AlertException | com.lmax.disruptor.TimeoutException | InterruptedException e) {
        barrier.clearAlert();
        for (Runnable errand; (errand = errands.poll()) != null; ) {
          errand.run();
        }
      }
    }
    handler.onDrained();
  }
}
