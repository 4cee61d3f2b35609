package periscope.service;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.service.pipeline.CpiRing;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.SensorMetrics;
import periscope.service.pipeline.Slot;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/**
 * Takes an admitted radio's messages: CPIs into the ring, and the rest to the control thread. It
 * lives on the network thread, and allocates nothing for a good CPI.
 */
final class Intake {
  /** A message up to this long is refused and skipped; a longer one is taken for broken framing. */
  private static final long MOST_SKIPPED_BYTES = 64 << 20;

  /** Enough of a message that is too long to find its sequence number. */
  private static final int HEAD_BYTES = 64;

  private final Sensor sensor;
  private final Site site;
  private final SensorMetrics metrics;
  private final Replies replies;
  private final Plans plans;
  private final CpiRing ring;
  private final CpiCodec codec = new CpiCodec();
  private final int largestCpi;
  private final long largestOther;

  /** Where a CPI goes that will be dropped, since its beam still moves the surface on. */
  private final @Nullable Slot spare;

  private @Nullable Slot slot;
  private byte[] other = new byte[0];

  Intake(
      Sensor sensor,
      RadioProto.Hello hello,
      Replies replies,
      Plans plans,
      CpiRing ring,
      int slotBytes) {
    this.sensor = sensor;
    this.site = sensor.configuration().site();
    this.metrics = sensor.metrics();
    this.replies = replies;
    this.plans = plans;
    this.ring = ring;
    int antennas = site.station().transmit().size();
    largestCpi = CpiCodec.messageBytes(site, antennas + 1);
    // UserChannels are never longer than one beam of a plan.
    largestOther = PlanCodec.mostBytes(site) / (hello.getOwnPlans() ? 1 : site.scan().beams());
    replies.allowUnread(Replies.MOST_UNREAD_BYTES + PlanCodec.mostBytes(site));
    spare = hello.getDropWhenLate() ? new Slot(slotBytes) : null;
  }

  long mostBytes() {
    return Math.max(MOST_SKIPPED_BYTES, Math.max(largestCpi, largestOther));
  }

  byte @Nullable [] begin(int length, int firstByte) {
    boolean cpi = firstByte == CpiCodec.TAG;
    if (cpi && length <= largestCpi) {
      slot = spare == null ? ring.nextOrCallBack() : Objects.requireNonNullElse(ring.next(), spare);
      return slot == null ? null : slot.reserve(length);
    }
    slot = null;
    other = new byte[cpi || length > largestOther ? HEAD_BYTES : length];
    return other;
  }

  void end(int length) {
    if (slot != null) {
      takeCpi(slot);
    } else if (length > other.length) {
      refuseTooLong(length);
    } else {
      takeOther();
    }
  }

  void close() {
    sensor.disconnected();
    ring.close();
  }

  private void takeCpi(Slot filled) {
    filled.arrivedNs = System.nanoTime();
    metrics.received.increment();
    Cpi cpi = filled.cpi;
    try {
      codec.parse(filled.bytes(), filled.length(), cpi);
      BeamPlan plan = plans.find(cpi.planId);
      codec.bind(site, plan, cpi);
      plans.use(plan);
      filled.plan = plan;
      if (filled.equals(spare)) {
        metrics.dropped.increment();
      } else {
        ring.publish();
      }
    } catch (RefusedException e) {
      replies.refuse(e, cpi.sequence);
    }
    plans.afterBeam(cpi.beam);
  }

  private void refuseTooLong(int length) {
    var cpi = new Cpi();
    boolean isCpi = other[0] == CpiCodec.TAG;
    if (isCpi) {
      metrics.received.increment();
      try {
        codec.parse(other, other.length, cpi);
      } catch (RefusedException expected) {
        // Only the head is there, and only its sequence is wanted.
      }
      plans.afterBeam(-1);
    }
    replies.refuse(
        new RefusedException(
            isCpi ? Fault.WRONG_SIZE : Fault.BAD_MESSAGE,
            "the message has "
                + length
                + " bytes, but none of its kind needs more than "
                + (isCpi ? largestCpi : largestOther)
                + " at this site; do both ends have the same configuration?"),
        cpi.sequence);
  }

  private void takeOther() {
    try {
      RadioProto.Uplink message = RadioProto.Uplink.parseFrom(other);
      switch (message.getMessageCase()) {
        case CHANNELS -> plans.update(PlanCodec.decode(message.getChannels(), site));
        case PLAN -> plans.impose(message.getPlan());
        case HELLO ->
            throw new RefusedException(Fault.BAD_MESSAGE, "this connection has said Hello already");
        case CPI ->
            throw new RefusedException(
                Fault.BAD_MESSAGE, "an Uplink that holds a Cpi must begin with it");
        case MESSAGE_NOT_SET ->
            throw new RefusedException(
                Fault.BAD_MESSAGE, "the Uplink holds no message that this service knows");
      }
    } catch (InvalidProtocolBufferException e) {
      replies.refuse(
          new RefusedException(
              Fault.BAD_MESSAGE, "the Uplink is not valid protobuf: " + e.getMessage()),
          0);
    } catch (RefusedException e) {
      replies.refuse(e, 0);
    }
  }
}
