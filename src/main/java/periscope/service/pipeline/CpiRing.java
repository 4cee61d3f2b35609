package periscope.service.pipeline;

import com.lmax.disruptor.BatchEventProcessor;
import com.lmax.disruptor.BatchEventProcessorBuilder;
import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.LiteBlockingWaitStrategy;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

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

  private final RingBuffer<Slot> ring;
  private final BatchEventProcessor<Slot> processor;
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
    processor =
        new BatchEventProcessorBuilder().build(ring, ring.newBarrier(), new Consuming(handler));
    ring.addGatingSequences(processor.getSequence());
    Threads.start("sensor-" + name, processor);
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
    return (double) (ring.getCursor() - processor.getSequence().get()) / ring.getBufferSize();
  }

  /** Lets the thread finish what was published, and end. For the producer. */
  public void close() {
    lastSequence = ring.getCursor();
    if (processor.getSequence().get() >= lastSequence) {
      processor.halt();
    }
  }

  private final class Consuming implements EventHandler<Slot> {
    private final Handler handler;
    private Sequence done = new Sequence();

    Consuming(Handler handler) {
      this.handler = handler;
    }

    @Override
    public void setSequenceCallback(Sequence sequence) {
      done = sequence;
    }

    @Override
    public void onEvent(Slot slot, long sequence, boolean endOfBatch) {
      handler.onCpi(slot);
      // Frees the slot now, and not at the batch's end. Volatile, since two flags are read after
      // it.
      done.setVolatile(sequence);
      if (producerWaits.get()
          && 2 * (ring.getCursor() - sequence) <= ring.getBufferSize()
          && producerWaits.compareAndSet(true, false)) {
        onRoom.run();
      }
      if (sequence >= lastSequence) {
        processor.halt();
      }
    }

    @Override
    public void onShutdown() {
      handler.onDrained();
    }
  }
}
