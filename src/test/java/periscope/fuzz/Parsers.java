package periscope.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import periscope.Fixtures;
import periscope.config.Advice;
import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.YamlFile;
import periscope.detection.Cpi;
import periscope.detection.Detector;
import periscope.detection.condition.UnusableSamplesException;
import periscope.dsp.GaussianNoise;
import periscope.dsp.Kernels;
import periscope.formats.arrays.Npy;
import periscope.formats.arrays.Text;
import periscope.formats.arrays.UnreadableFileException;
import periscope.formats.flight.FlightLog;
import periscope.formats.flight.Logs;
import periscope.lab.sim.Flight;
import periscope.lab.sim.Scene;
import periscope.proto.RadioProto;
import periscope.service.cluster.StateCodec;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.service.pipeline.Slot;
import periscope.service.recording.Recording;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Take;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.FrameDecoder;
import periscope.service.wire.Frames;
import periscope.service.wire.LookCodec;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.UnusableChannelsException;
import periscope.site.beam.UserBeams;
import periscope.sources.bridge.OpenIsacFrames;
import periscope.sources.samples.SampleFiles;
import periscope.sources.uplink.Stations;
import periscope.sources.uplink.UplinkFiles;
import periscope.sources.uplink.UplinkOptions;
import periscope.tracking.fusion.JointTracker;
import periscope.tracking.fusion.Look;
import periscope.tracking.fusion.Masts;
import periscope.tracking.track.Network;

/**
 * Feeds bytes to each parser that the project wrote; the first byte says to which. A parser may
 * refuse in its own way, and anything else that it throws is a bug. Jazzer and a seeded test both
 * come in here.
 */
public final class Parsers {
  private static final Path FORMATS = Path.of("src/test/resources/formats");
  private static final Take TAKE = take();
  private static final Site SITE = TAKE.configuration().site();
  private static final BeamPlan PLAN = Fixtures.steered(TAKE.configuration(), 1);
  private static final Path FOLDER = folder();

  private static final Network RING = Masts.network(Masts.ring());
  private static final List<Look> LOOKS =
      Masts.ideal(
          RING, List.of(Flight.through(Masts.CENTRE, new Vec3(-3, 4, 0), 0, 0, 20)), 6, 6.2);

  private enum Target {
    UPLINK,
    CONFIGURATION,
    SCENE,
    NPY,
    NPZ,
    SIGMF,
    SEGMENT,
    OPENISAC,
    LOOK,
    FUSION_STATE,
    E3_TRACE,
    T_TRACER,
    ULOG,
    ARDUPILOT,
    GPX,
    NMEA,
    DJI,
    CSV
  }

  private Parsers() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
    try {
      switch (Target.values()[Math.floorMod(input[0], Target.values().length)]) {
        case UPLINK -> uplinks(bytes);
        case CONFIGURATION ->
            Advice.on(Configuration.load(Files.write(FOLDER.resolve("a.yaml"), bytes)));
        case SCENE -> Scene.of(YamlFile.parse("scene", Text.decode(bytes)));
        case NPY, NPZ ->
            read(
                SampleFiles.open(
                    Files.write(FOLDER.resolve("a.npy"), bytes),
                    Parsers::plainUnlessExported,
                    SampleFiles.Options.PLAIN));
        case SIGMF ->
            read(
                SampleFiles.open(
                    Files.write(FOLDER.resolve("a.sigmf-meta"), bytes),
                    Parsers::plainUnlessExported,
                    SampleFiles.Options.PLAIN));
        case SEGMENT ->
            read(Recording.takes(Files.write(FOLDER.resolve("1.segment"), bytes)).get(0));
        case E3_TRACE, T_TRACER ->
            read(
                UplinkFiles.takes(
                        Files.write(FOLDER.resolve("a.bin"), bytes),
                        UnaryOperator.identity(),
                        UplinkOptions.NONE)
                    .get(0));
        case ULOG, ARDUPILOT, GPX, NMEA, DJI, CSV ->
            FlightLog.read(Files.write(FOLDER.resolve("a.log"), bytes))
                .seenFrom(Masts.ORIGIN)
                .positionAt(0);
        case OPENISAC -> OpenIsacFrames.read(bytes);
        case LOOK -> {
          RadioProto.ScanReport report =
              LookCodec.parse(bytes).toBuilder().setSensor("mast-1").build();
          LookCodec.picture(report);
          fuse(new JointTracker(RING, 15), List.of(LookCodec.look(report)));
        }
        case FUSION_STATE -> {
          var tracker = new JointTracker(RING, 15);
          StateCodec.recall(bytes, tracker);
          fuse(tracker, List.of());
        }
      }
    } catch (RefusedException
        | ConfigurationException
        | UnreadableFileException
        | NoSuchFileException expected) {
      // A refusal that names its cause.
    }
  }

  /** Returns a good input for each parser, to mutate. */
  static List<byte[]> seeds() throws IOException {
    Cpi cpi = Cpi.ofNoise(SITE, PLAN.shares().size(), new GaussianNoise(new SplittableRandom(1)));
    var uplinks = new ByteArrayOutputStream();
    uplinks.write(Frames.of(CpiCodec.message(cpi, true)));
    uplinks.write(
        Frames.of(RadioProto.Uplink.newBuilder().setPlan(PlanCodec.encode(PLAN, true)).build()));
    uplinks.write(
        Frames.of(
            RadioProto.Uplink.newBuilder()
                .setChannels(PlanCodec.encode(Fixtures.channels(TAKE.configuration(), 1)))
                .build()));
    byte[] header = Npy.header("<c8", 2, 16, 32);
    var inputs =
        new ArrayList<>(
            List.of(
                uplinks.toByteArray(),
                Files.readString(Path.of("config/default.yaml"))
                    .replaceAll(" *#.*", "")
                    .getBytes(UTF_8),
                Files.readString(Path.of("config/scene.yaml"))
                    .replaceAll(" *#.*", "")
                    .getBytes(UTF_8),
                Arrays.copyOf(header, header.length + 8192),
                Files.readAllBytes(FORMATS.resolve("export-v1.npz")),
                Files.readAllBytes(FORMATS.resolve("export-v1.sigmf-meta")),
                Files.readAllBytes(FORMATS.resolve("recording-v1/0001-north/00000001.segment")),
                OpenIsacFrames.seed(),
                RadioProto.ScanReport.newBuilder()
                    .setTimeNs(LOOKS.get(1).timeNs())
                    .setLook(LookCodec.encode(LOOKS.get(1), false))
                    .build()
                    .toByteArray(),
                Files.readAllBytes(FORMATS.resolve("fusion-v1-targets.pb")),
                Stations.seed(true),
                Stations.seed(false)));
    inputs.addAll(Logs.seeds());
    return IntStream.range(0, inputs.size())
        .mapToObj(
            i ->
                ByteBuffer.allocate(1 + inputs.get(i).length)
                    .put((byte) i)
                    .put(inputs.get(i))
                    .array())
        .toList();
  }

  /** Writes the seeds into a folder, for Jazzer. */
  public static void main(String[] arguments) throws IOException {
    for (byte[] seed : seeds()) {
      Files.write(Files.createDirectories(Path.of(arguments[0])).resolve("seed-" + seed[0]), seed);
    }
  }

  /** Whatever was let in, the pictures of good scans after it must be finite. */
  private static void fuse(JointTracker tracker, List<Look> first) {
    assertThat(Masts.fuse(tracker, Stream.concat(first.stream(), LOOKS.stream()).toList()))
        .allSatisfy(
            picture ->
                assertThat(picture.tracks())
                    .allMatch(track -> Double.isFinite(track.positionM().norm())));
  }

  private static void uplinks(byte[] bytes) throws RefusedException {
    var slot = new Slot(0);
    var codec = new CpiCodec();
    new FrameDecoder(
            new FrameDecoder.Sink() {
              @Override
              public void announce(long length) throws RefusedException {
                if (length > 1 << 16) {
                  throw new RefusedException(Fault.OVERSIZED, "");
                }
              }

              @Override
              public byte[] begin(int length, int firstByte) {
                return slot.reserve(length);
              }

              @Override
              public void end(int length) throws RefusedException {
                try {
                  if (slot.bytes()[0] == CpiCodec.TAG) {
                    codec.parse(slot.bytes(), length, slot.cpi);
                    codec.bind(SITE, PLAN, slot.cpi);
                    correlate(slot.cpi, PLAN);
                    return;
                  }
                  RadioProto.Uplink message =
                      RadioProto.Uplink.parser().parseFrom(slot.bytes(), 0, length);
                  if (message.hasPlan()) {
                    BeamPlan plan =
                        PlanCodec.decode(message.getPlan(), SITE, () -> SurfaceLink.of(SITE));
                    correlate(
                        Cpi.ofNoise(
                            SITE, plan.shares().size(), new GaussianNoise(new SplittableRandom(1))),
                        plan);
                  } else {
                    var unused =
                        new UserBeams(
                            SITE,
                            PlanCodec.decode(message.getChannels(), SITE),
                            TAKE.configuration().users());
                  }
                } catch (InvalidProtocolBufferException | UnusableChannelsException expected) {
                  // Refused too.
                }
              }
            })
        .read(Unpooled.wrappedBuffer(bytes));
  }

  private static void correlate(Cpi cpi, BeamPlan plan) throws RefusedException {
    var detector = new Detector(SITE, TAKE.configuration().detector(), Kernels.scalar());
    try {
      detector.correlate(cpi, plan);
      assertThat(detector.extractPlots(0).plots())
          .allMatch(
              plot ->
                  Double.isFinite(
                      plot.statistic() + plot.rangeM() + plot.azimuthDeg() + plot.evidence()));
    } catch (UnusableSamplesException e) {
      throw new RefusedException(Fault.NOT_FINITE, e.getMessage());
    }
  }

  private static Configuration plainUnlessExported(Configuration base) {
    return base.settings().get("radio").isDefault()
        ? base.with(YamlFile.parse("", Fixtures.PLAIN))
        : base;
  }

  private static void read(Take take) throws IOException {
    try (CpiReader reader = take.opener().open()) {
      for (int i = 0; i < 20 && reader.next() != null; i++) {
        assertThat(reader.plan().beams()).isNotEmpty();
      }
    }
  }

  private static Take take() {
    try {
      return Recording.takes(FORMATS.resolve("recording-v1")).get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path folder() {
    try {
      Path folder = Files.createTempDirectory(Files.createDirectories(Path.of("target")), "fuzz");
      Files.copy(FORMATS.resolve("export-v1.sigmf-data"), folder.resolve("a.sigmf-data"));
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
