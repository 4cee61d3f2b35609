package periscope.service.cluster;

import com.google.protobuf.InvalidProtocolBufferException;
import java.util.ArrayList;
import java.util.List;
import periscope.proto.FusionProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.wire.LookCodec;
import periscope.service.wire.ReportCodec;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Registration;
import periscope.tracking.fusion.Stitcher;
import periscope.tracking.track.Memory;

/** What fusion keeps in Kafka, to and from {@code fusion.proto}. */
public final class StateCodec {
  static final int VERSION = 1;

  /**
   * An instance may have given out ids after it last saved, though never this many. They are passed
   * over.
   */
  static final int UNSAVED_IDS = 1000;

  private static final int TERMS = 4;
  private static final int AXES = 6;

  private StateCodec() {}

  public static byte[] encode(Memory memory) {
    FusionProto.FusionState.Builder state = fresh().setLastId(memory.lastId());
    memory
        .targets()
        .forEach(
            target ->
                state
                    .addTargetsBuilder()
                    .setId(target.id())
                    .setTimeNs(target.timeNs())
                    .addAllState(target.state())
                    .addAllCovariance(target.covariance())
                    .setScore(target.score())
                    .setFirm(target.firm()));
    return state.build().toByteArray();
  }

  static byte[] encode(Registration.Estimate estimate) {
    return fresh()
        .setRegistration(
            FusionProto.Registration.newBuilder()
                .addAllSensors(estimate.sensors())
                .addAllMean(estimate.mean())
                .addAllCovariance(estimate.covariance())
                .addAllSamples(estimate.samples())
                .setEvidence(estimate.evidence()))
        .build()
        .toByteArray();
  }

  static byte[] encode(Stitcher stitcher) {
    FusionProto.FusionState.Builder state = fresh().setLastId(stitcher.lastId());
    stitcher
        .links()
        .forEach(
            link ->
                state
                    .addLinksBuilder()
                    .setTile(link.tile())
                    .setTimeNs(link.timeNs())
                    .setTrack(ReportCodec.encode(link.track()))
                    .setId(link.id()));
    return state.build().toByteArray();
  }

  /** Gives a tracker the targets or the biases that were saved. */
  public static void recall(byte[] bytes, JointTracker tracker) throws RefusedException {
    FusionProto.FusionState state = parse(bytes);
    if (state.hasRegistration()) {
      FusionProto.Registration kept = state.getRegistration();
      long terms = (long) TERMS * kept.getSensorsCount();
      require(
          finite(kept.getMeanList(), terms)
              && finite(kept.getCovarianceList(), terms * (terms + 1) / 2)
              && kept.getSamplesCount() == kept.getSensorsCount());
      tracker
          .registration()
          .recall(
              new Registration.Estimate(
                  kept.getSensorsList(),
                  kept.getMeanList(),
                  kept.getCovarianceList(),
                  kept.getSamplesList(),
                  kept.getEvidence()));
    } else {
      require(
          state.getTargetsList().stream()
              .allMatch(
                  target ->
                      finite(target.getStateList(), AXES)
                          && finite(target.getCovarianceList(), AXES * AXES)));
      tracker.recall(
          new Memory(
              state.getLastId() + UNSAVED_IDS,
              state.getTargetsList().stream()
                  .map(
                      target ->
                          new Memory.Target(
                              target.getId(),
                              target.getTimeNs(),
                              target.getStateList(),
                              target.getCovarianceList(),
                              target.getScore(),
                              target.getFirm()))
                  .toList()));
    }
  }

  static void recall(byte[] bytes, Stitcher stitcher) throws RefusedException {
    FusionProto.FusionState state = parse(bytes);
    var links = new ArrayList<Stitcher.Link>();
    for (FusionProto.TileLink link : state.getLinksList()) {
      links.add(
          new Stitcher.Link(
              link.getTile(), link.getTimeNs(), LookCodec.track(link.getTrack()), link.getId()));
    }
    stitcher.recall(links, state.getLastId() + UNSAVED_IDS);
  }

  private static FusionProto.FusionState.Builder fresh() {
    return FusionProto.FusionState.newBuilder().setVersion(VERSION);
  }

  private static FusionProto.FusionState parse(byte[] bytes) throws RefusedException {
    try {
      FusionProto.FusionState state = FusionProto.FusionState.parseFrom(bytes);
      if (state.getVersion() != VERSION) {
        throw new RefusedException(
            Fault.BAD_MESSAGE,
            "the saved state is of version "
                + state.getVersion()
                + ", and this release reads "
                + VERSION);
      }
      return state;
    } catch (InvalidProtocolBufferException e) {
      throw damaged();
    }
  }

  private static boolean finite(List<Double> values, long count) {
    return values.size() == count && values.stream().allMatch(Double::isFinite);
  }

  private static void require(boolean holds) throws RefusedException {
    if (!holds) {
      throw damaged();
    }
  }

  private static RefusedException damaged() {
    return new RefusedException(Fault.BAD_MESSAGE, "the saved state is damaged");
  }
}
