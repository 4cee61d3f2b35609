package periscope.service.control;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.SurfacePattern;

/**
 * Holds each plan back until the surface has its phases, and says what the surface must load for
 * that.
 *
 * <p>While the surface is down, plans pass at once. The control thread offers plans, and the
 * surface's thread does the rest.
 */
final class Codebooks {
  /** Phases, under the id of the first plan that had them. */
  record Codebook(SurfaceController.Owner owner, long id, List<SurfacePattern> patterns) {}

  private record Offer(BeamPlan plan, Codebook codebook) {}

  private final Deque<Offer> waiting = new ArrayDeque<>();
  private volatile SurfaceController.@Nullable Owner owner;
  private @Nullable Offer released;
  private @Nullable Codebook loaded;
  private boolean down;

  /** Takes no lock, so a network thread may ask. */
  boolean ownedBy(SurfaceController.Owner one) {
    return one.equals(owner);
  }

  synchronized void handTo(SurfaceController.@Nullable Owner newOwner) {
    owner = newOwner;
    waiting.clear();
    released = null;
  }

  synchronized void takeFrom(SurfaceController.Owner oldOwner) {
    if (ownedBy(oldOwner)) {
      handTo(null);
    }
  }

  synchronized void offer(SurfaceController.Owner from, BeamPlan plan) {
    if (ownedBy(from)) {
      Offer last = waiting.isEmpty() ? released : waiting.getLast();
      waiting.add(
          new Offer(
              plan,
              last != null && last.codebook().patterns().equals(plan.patterns())
                  ? last.codebook()
                  : new Codebook(from, plan.id(), plan.patterns())));
      releaseWhatMayGo();
    }
  }

  /**
   * Returns the codebook that must be loaded now, if any. Until it is, even a plan with the old
   * phases waits.
   */
  synchronized @Nullable Codebook beginLoading() {
    Offer next = waiting.isEmpty() ? released : waiting.getFirst();
    if (next == null || next.codebook().equals(loaded)) {
      return null;
    }
    loaded = null;
    return next.codebook();
  }

  synchronized void loaded(Codebook codebook) {
    loaded = codebook;
    releaseWhatMayGo();
  }

  /**
   * Returns the codebook that beams can be selected from: that of the radio's newest plan, once it
   * is loaded.
   */
  synchronized @Nullable Codebook selectable() {
    return released != null && released.codebook().equals(loaded) ? loaded : null;
  }

  /**
   * Tells the owner that a beam is shown. Returns false if other phases have gone to the radio
   * meanwhile.
   */
  synchronized boolean announce(Codebook codebook, int beam, long waitedNs) {
    if (released == null || !released.codebook().equals(codebook)) {
      return false;
    }
    codebook.owner().beamReady(released.plan().id(), beam, waitedNs);
    return true;
  }

  synchronized void surfaceUp() {
    down = false;
  }

  /** Returns whether this is news. */
  synchronized boolean surfaceDown() {
    boolean news = !down;
    down = true;
    loaded = null;
    releaseWhatMayGo();
    return news;
  }

  private void releaseWhatMayGo() {
    while (!waiting.isEmpty() && (down || waiting.getFirst().codebook().equals(loaded))) {
      Offer offer = waiting.removeFirst();
      released = offer;
      offer.codebook().owner().release(offer.plan());
    }
  }
}
