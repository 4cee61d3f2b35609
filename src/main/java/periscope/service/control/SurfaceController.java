package periscope.service.control;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.Faults;
import periscope.service.pipeline.Threads;
import periscope.site.beam.BeamPlan;

/**
 * Keeps a surface in step with one sensor's plans, on a thread of its own.
 *
 * <p>Plans pass through it on their way to the radio, so that new phases are loaded first. While
 * the surface is down they pass at once, and it reconnects, reloads and selects by itself.
 */
public final class SurfaceController implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SurfaceController.class);

  /** An idle surface that has gone is noticed within this. */
  private static final long IDLE_CHECK_NS = TimeUnit.MILLISECONDS.toNanos(500);

  private static final Duration FIRST_RETRY = Duration.ofMillis(50);
  private static final Duration LONGEST_RETRY = Duration.ofSeconds(1);
  private static final int NONE = -1;

  /** The sensor that has the surface. Its methods must not block. */
  public interface Owner {
    /** The plan may go to the radio. */
    void release(BeamPlan plan);

    void beamReady(long planId, int beam, long waitedNs);
  }

  private final String address;
  private final SurfaceDriver driver;
  private final Faults faults;
  private final Codebooks codebooks = new Codebooks();
  private final Thread thread;

  // Set by the network thread, which must never wait for a lock.
  private final AtomicInteger wantedBeam = new AtomicInteger(NONE);
  private volatile int nextBeam;
  private volatile long wantedSinceNs;

  private volatile boolean running = true;
  private volatile boolean up;

  public SurfaceController(String address, SurfaceDriver driver, Faults faults) {
    this.address = address;
    this.driver = driver;
    this.faults = faults;
    thread = Threads.start("surface-" + address, this::run);
  }

  public boolean up() {
    return up;
  }

  /** Gives the surface to a sensor. Beam 0 is selected after its first plan. */
  public void handTo(Owner newOwner) {
    codebooks.handTo(newOwner);
    want(0);
  }

  /** Frees the surface, unless another has it by now. */
  public void takeFrom(Owner oldOwner) {
    codebooks.takeFrom(oldOwner);
  }

  /** Takes a plan, and gives it back to its owner as soon as the radio may use it. */
  public void offer(Owner from, BeamPlan plan) {
    codebooks.offer(from, plan);
    LockSupport.unpark(thread);
  }

  /** Asks for a beam. If the surface is slower than the requests, only the newest counts. */
  public void select(Owner from, int beam) {
    if (codebooks.ownedBy(from)) {
      want(beam);
    }
  }

  /** Asks again for the last beam, for a radio that would otherwise wait for ever. */
  public void selectAgain(Owner from) {
    select(from, nextBeam);
  }

  private void want(int beam) {
    nextBeam = beam;
    wantedSinceNs = System.nanoTime();
    wantedBeam.set(beam);
    LockSupport.unpark(thread);
  }

  @Override
  public void close() {
    running = false;
    thread.interrupt();
    Threads.join(thread, Duration.ofSeconds(2));
  }

  private void run() {
    for (Duration retry = FIRST_RETRY;
        running;
        retry = Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY))) {
      try {
        driver.open();
        serve();
      } catch (IOException | RuntimeException e) {
        retry = up ? FIRST_RETRY : retry;
        if (lost() && running) {
          faults.report(
              Fault.CONTROLLER_LOST,
              "the surface at " + address + " is down, and is tried again",
              e);
        }
      } finally {
        driver.close();
      }
      Threads.sleep(retry);
    }
  }

  private void serve() throws IOException {
    for (long checkAtNs = System.nanoTime() + IDLE_CHECK_NS; running; ) {
      if (loadIfNeeded() || selectIfWanted()) {
        checkAtNs = System.nanoTime() + IDLE_CHECK_NS;
      } else if (System.nanoTime() - checkAtNs >= 0) {
        driver.check();
        checkAtNs = System.nanoTime() + IDLE_CHECK_NS;
      } else {
        answered();
        LockSupport.parkNanos(checkAtNs - System.nanoTime());
      }
    }
  }

  private boolean loadIfNeeded() throws IOException {
    Codebooks.Codebook needed = codebooks.beginLoading();
    if (needed == null) {
      return false;
    }
    driver.load(needed.id(), needed.patterns());
    // What the select waited for until now was the load, and not the surface's switching.
    wantedSinceNs = System.nanoTime();
    codebooks.loaded(needed);
    return true;
  }

  private boolean selectIfWanted() throws IOException {
    Codebooks.Codebook codebook = codebooks.selectable();
    int beam = codebook == null ? NONE : wantedBeam.getAndSet(NONE);
    if (codebook == null || beam == NONE) {
      return false;
    }
    long sinceNs = wantedSinceNs;
    driver.select(codebook.id(), beam);
    answered();
    if (!codebooks.announce(codebook, beam, System.nanoTime() - sinceNs)) {
      wantedBeam.compareAndSet(NONE, beam);
    }
    return true;
  }

  private void answered() {
    if (!up) {
      LOG.info("The surface at {} is up", address);
    }
    codebooks.surfaceUp();
    up = true;
  }

  /** Returns whether this is news. */
  private boolean lost() {
    up = false;
    wantedBeam.compareAndSet(NONE, nextBeam);
    return codebooks.surfaceDown();
  }
}
