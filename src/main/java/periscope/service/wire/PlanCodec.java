package periscope.service.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import periscope.dsp.ComplexMatrix;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.site.Direction;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.UserChannels;
import periscope.site.beam.Beam;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.Level;
import periscope.site.beam.Precoder;
import periscope.site.beam.Reflection;
import periscope.site.beam.Signature;
import periscope.site.beam.SurfacePattern;

/** Beam plans and users' channels, to and from their messages. */
public final class PlanCodec {
  /** Room for a beam's levels and warnings. */
  private static final int LEVELS_BYTES = 16 << 10;

  private PlanCodec() {}

  /** Returns a length that no plan for a site passes, signatures included. */
  public static long mostBytes(Site site) {
    long antennas = site.station().transmit().size();
    long values =
        ((antennas + 1) * (antennas + 1) + site.antennas()) * site.radio().subcarriers()
            + 2L * site.aperture().size();
    return Math.min(1 << 30, (8 * values + LEVELS_BYTES) * site.scan().beams());
  }

  /** Returns the message. With signatures it is all that a correlator needs, whatever the link. */
  public static RadioProto.BeamPlan encode(BeamPlan plan, boolean withSignatures) {
    var message =
        RadioProto.BeamPlan.newBuilder()
            .setId(plan.id())
            .addAllStreamShares(plan.shares())
            .setSumRateBits(plan.sumRateBits())
            .setChannelsId(plan.channelsId())
            .setSettled(plan.settled())
            .addAllWarnings(plan.warnings());
    for (Beam beam : plan.beams()) {
      RadioProto.Beam.Builder one =
          message
              .addBeamsBuilder()
              .setAzimuthDeg(beam.direction().azimuthDeg())
              .setElevationDeg(beam.direction().elevationDeg())
              .setPrecoder(bytes(beam.precoder().pairs()))
              .setGainDb(beam.gainDb());
      Arrays.stream(beam.pattern().phasesRad()).forEach(one::addRisPhasesRad);
      Arrays.stream(beam.pattern().amplitudes()).forEach(one::addRisAmplitudes);
      beam.levels()
          .forEach(
              level ->
                  one.addLevelsBuilder()
                      .setRegion(level.region())
                      .setLevelDb(level.levelDb())
                      .setLimitDb(level.limitDb()));
      if (withSignatures) {
        one.setReceiveSignature(bytes(FloatBuffer.wrap(beam.signature().receive().toPairs())))
            .setTransmitSignature(bytes(FloatBuffer.wrap(beam.signature().transmit().toPairs())));
      }
    }
    return message.build();
  }

  /** Reads a plan for a site. The link is asked for only if the message has no signatures. */
  public static BeamPlan decode(RadioProto.BeamPlan message, Site site, Supplier<SurfaceLink> link)
      throws RefusedException {
    if (site.plain()) {
      return BeamPlan.plain(site).issued(message.getId(), true);
    }
    List<Double> shares = List.copyOf(message.getStreamSharesList());
    require(
        message.getBeamsCount() == site.scan().beams(),
        "has " + message.getBeamsCount() + " beams, but this site has " + site.scan().beams());
    require(
        !shares.isEmpty()
            && shares.size() <= site.station().transmit().size() + 1
            && shares.stream().allMatch(share -> share >= 0 && share <= 1),
        "needs a share from 0 to 1 for each stream, and at most one stream more than antennas");
    var beams = new ArrayList<Beam>();
    for (RadioProto.Beam beam : message.getBeamsList()) {
      beams.add(decode(beam, site, shares.size(), link));
    }
    return new BeamPlan(
        message.getId(),
        List.copyOf(beams),
        shares,
        message.getSumRateBits(),
        message.getChannelsId(),
        message.getSettled());
  }

  private static Beam decode(
      RadioProto.Beam beam, Site site, int streams, Supplier<SurfaceLink> link)
      throws RefusedException {
    int subcarriers = site.radio().subcarriers();
    int antennas = site.station().transmit().size();
    int elements = site.aperture().size();
    require(
        beam.getRisPhasesRadCount() == elements
            && (beam.getRisAmplitudesCount() == 0 || beam.getRisAmplitudesCount() == elements),
        "has "
            + beam.getRisPhasesRadCount()
            + " phases in a beam, but this site's surface has "
            + elements
            + " elements");
    var direction = new Direction(beam.getAzimuthDeg(), beam.getElevationDeg());
    SurfacePattern pattern =
        SurfacePattern.of(
            doubles(beam.getRisPhasesRadList()), doubles(beam.getRisAmplitudesList()));
    var precoder =
        new Precoder(
            streams,
            antennas,
            subcarriers,
            pairs(
                "a precoder",
                beam.getPrecoder(),
                (long) streams * antennas * subcarriers,
                Fault.BAD_MESSAGE));
    Signature signature =
        beam.getReceiveSignature().isEmpty()
            ? new Reflection(site, link.get(), pattern, direction).signature(precoder)
            : new Signature(
                matrix(beam.getReceiveSignature(), site.antennas(), subcarriers),
                matrix(beam.getTransmitSignature(), streams, subcarriers));
    return new Beam(
        direction,
        pattern,
        precoder,
        signature,
        beam.getGainDb(),
        beam.getLevelsList().stream()
            .map(level -> new Level(level.getRegion(), level.getLevelDb(), level.getLimitDb()))
            .toList());
  }

  public static RadioProto.UserChannels encode(UserChannels channels) {
    return RadioProto.UserChannels.newBuilder()
        .setId(channels.id())
        .setUsers(channels.users())
        .setChannels(bytes(FloatBuffer.wrap(channels.pairs())))
        .build();
  }

  public static UserChannels decode(RadioProto.UserChannels message, Site site)
      throws RefusedException {
    int antennas = site.station().transmit().size();
    long users = Integer.toUnsignedLong(message.getUsers());
    String name = "UserChannels " + Long.toUnsignedString(message.getId());
    if (site.plain() || users > antennas) {
      throw new RefusedException(
          Fault.BAD_CHANNELS,
          name
              + (site.plain()
                  ? " is of no use: this radar has no surface, and makes no beams for users"
                  : " has " + users + " users, which is more than the " + antennas + " antennas"));
    }
    int subcarriers = site.radio().subcarriers();
    return new UserChannels(
        message.getId(),
        (int) users,
        antennas,
        subcarriers,
        pairs(name, message.getChannels(), users * antennas * subcarriers, Fault.BAD_CHANNELS));
  }

  private static ComplexMatrix matrix(ByteString bytes, int rows, int columns)
      throws RefusedException {
    return ComplexMatrix.ofPairs(
        rows, columns, pairs("a signature", bytes, (long) rows * columns, Fault.BAD_MESSAGE));
  }

  private static float[] pairs(String name, ByteString bytes, long count, Fault fault)
      throws RefusedException {
    if (bytes.size() != 8 * count) {
      throw new RefusedException(
          fault,
          name
              + " has "
              + bytes.size()
              + " bytes, but this site needs "
              + count
              + " CF32 values, which are "
              + 8 * count);
    }
    var pairs = new float[2 * (int) count];
    bytes.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(pairs);
    for (float value : pairs) {
      if (!Float.isFinite(value)) {
        throw new RefusedException(fault, name + " holds a value that is NaN or infinite");
      }
    }
    return pairs;
  }

  private static ByteString bytes(FloatBuffer values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.remaining()).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(values);
    return UnsafeByteOperations.unsafeWrap(bytes.array());
  }

  private static double[] doubles(List<Double> values) {
    return values.stream().mapToDouble(value -> value).toArray();
  }

  private static void require(boolean holds, String fault) throws RefusedException {
    if (!holds) {
      throw new RefusedException(
          Fault.BAD_MESSAGE,
          "the BeamPlan " + fault + "; do both ends have the same configuration?");
    }
  }
}
