package periscope.sources.samples;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.InvalidProtocolBufferException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import periscope.config.ConfigurationException;
import periscope.detection.Cpi;
import periscope.dsp.Samples;
import periscope.formats.arrays.ArrayFile;
import periscope.formats.arrays.NumberArray;
import periscope.formats.arrays.Sigmf;
import periscope.formats.arrays.UnreadableFileException;
import periscope.proto.RadioProto;
import periscope.proto.RecordingProto;
import periscope.service.pipeline.RefusedException;
import periscope.service.replay.Conventions;
import periscope.service.replay.CpiReader;
import periscope.service.replay.Take;
import periscope.service.wire.Frames;
import periscope.service.wire.PlanCodec;
import periscope.site.Site;
import periscope.site.SurfaceLink;
import periscope.site.beam.BeamPlan;

/** What the two export formats share, and reading either back as a take. */
public final class Exports {
  static final int VERSION = 1;

  // The arrays of an .npz.
  static final String FORMAT = "periscope_format";
  static final String HEADER = "periscope_take";
  static final String PLANS = "periscope_plans";
  static final String CPIS = "cpis";

  private static final Pattern NAME = Pattern.compile("(?is)(.+)(\\.npz|\\.sigmf-meta)");
  private static final int MOST_HEADER_BYTES = 4 << 20;

  /** How much a take holds. */
  record Size(long cpis, int mostStreams, long planBytes) {}

  /** Sees each CPI of a take, with its plan's message if that is not the last CPI's. */
  interface Visitor {
    void visit(Cpi cpi, RadioProto.@Nullable BeamPlan newPlan) throws IOException;
  }

  private Exports() {}

  /** Says whether a file's name is that of an export. */
  public static boolean knows(Path file) {
    return NAME.matcher(file.toString()).matches();
  }

  /** Writes takes, and returns their files. Several get a number each. */
  public static List<Path> writeAll(List<Take> takes, Path file) throws IOException {
    Matcher name = NAME.matcher(file.toString());
    if (!name.matches()) {
      throw new ConfigurationException(file + " must end in .npz or .sigmf-meta");
    }
    var files = new ArrayList<Path>();
    for (Take take : takes) {
      files.add(
          takes.size() == 1
              ? file
              : Path.of(name.group(1) + "-" + (files.size() + 1) + name.group(2)));
      write(take, files.get(files.size() - 1));
    }
    return files;
  }

  /**
   * Writes a take as NumPy's .npz or as a SigMF pair, by the file's name. It overwrites nothing.
   */
  public static void write(Take take, Path file) throws IOException {
    var totals = new long[3];
    visit(
        take,
        (cpi, plan) -> {
          totals[0]++;
          totals[1] = Math.max(totals[1], cpi.streams.planes());
          totals[2] += plan == null ? 0 : Frames.of(plan).length;
        });
    var size = new Size(totals[0], (int) totals[1], totals[2]);
    if (size.cpis() == 0) {
      throw new UnreadableFileException(take.sensor(), "has no CPI to export");
    }
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".npz")) {
      NpzExport.write(take, size, file);
    } else {
      SigmfExport.write(take, size, file);
    }
  }

  static void visit(Take take, Visitor visitor) throws IOException {
    try (CpiReader reader = take.opener().open()) {
      BeamPlan last = null;
      for (Cpi cpi; (cpi = reader.next()) != null; last = reader.plan()) {
        cpi.planId = reader.plan().id();
        visitor.visit(
            cpi,
            last != null && last.id() == cpi.planId ? null : PlanCodec.encode(reader.plan(), true));
      }
    }
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Puts a sample in true units, or zero for a plane that this CPI does not have. */
  static void put(ByteBuffer into, Samples samples, int plane, int index) {
    boolean there = plane < samples.planes();
    int at = samples.index(plane, 0, index);
    into.putFloat(there ? (float) (samples.re(at) * samples.scale()) : 0)
        .putFloat(there ? (float) (samples.im(at) * samples.scale()) : 0);
  }

  /** Returns the take in a file, if the file is an export. */
  static Optional<Take> read(Path file, ArrayFile arrays) throws IOException {
    if (arrays instanceof Sigmf sigmf && sigmf.global().has("periscope:format")) {
      return Optional.of(fromSigmf(file, sigmf));
    }
    return arrays.sizes().containsKey(FORMAT)
        ? Optional.of(fromNpz(file, arrays))
        : Optional.empty();
  }

  private static Take fromSigmf(Path file, Sigmf sigmf) throws UnreadableFileException {
    JsonNode global = sigmf.global();
    checkVersion(file, global.get("periscope:format").asLong());
    var header =
        RecordingProto.Take.newBuilder()
            .setSensor(global.path("periscope:sensor").asText())
            .setConfiguration(global.path("periscope:configuration").asText())
            .setThreshold(global.path("periscope:threshold").asDouble())
            .setDetectorRevision(global.path("periscope:detector_revision").asInt())
            .build();
    return Take.of(
        file,
        header,
        configuration ->
            () -> {
              Site site = configuration.site();
              NumberArray all = Layout.ofChannels(sigmf.open(""), site.radio());
              if (all.length(1) < site.antennas()) {
                throw new UnreadableFileException(
                    file, "has fewer channels than its configuration has antennas");
              }
              Sigmf.RawCaptures captures = sigmf.rawCaptures();
              var plan = new AtomicReference<BeamPlan>();
              return new ArrayReader(
                  site,
                  all,
                  (double) all.length(0),
                  all,
                  site.antennas(),
                  Conventions.OURS,
                  (index, cpi) -> {
                    JsonNode capture = captures.next();
                    if (capture == null || (index == 0 && !capture.has("periscope:plan"))) {
                      throw new UnreadableFileException(
                          file, "has no capture or no plan for CPI " + index);
                    }
                    cpi.sequence = capture.path("periscope:sequence").asLong();
                    cpi.timeNs = capture.path("periscope:time_ns").asLong();
                    cpi.beam = capture.path("periscope:beam").asInt();
                    if (capture.has("periscope:plan")) {
                      plan.set(
                          plan(
                              file,
                              site,
                              () ->
                                  Base64.getDecoder()
                                      .decode(capture.get("periscope:plan").asText())));
                    }
                    return requireNonNull(plan.get());
                  });
            });
  }

  private static Take fromNpz(Path file, ArrayFile arrays) throws IOException {
    for (String name : List.of(HEADER, PLANS, CPIS, "received", "streams")) {
      if (!arrays.sizes().containsKey(name)) {
        throw new UnreadableFileException(file, "is an export that lacks its array " + name);
      }
    }
    NumberArray version = arrays.open(FORMAT);
    checkVersion(file, version.count() == 1 ? version.integer(0) : 0);
    RecordingProto.Take header;
    try {
      header =
          RecordingProto.Take.parseFrom(arrays.open(HEADER).bytes().readNBytes(MOST_HEADER_BYTES));
    } catch (InvalidProtocolBufferException e) {
      throw new UnreadableFileException(file, "has a damaged " + HEADER);
    }
    return Take.of(
        file,
        header,
        configuration ->
            () -> {
              Site site = configuration.site();
              List<Layout.Role> roles = List.of(Layout.Role.values());
              NumberArray received =
                  Layout.arrange(arrays.open("received"), roles, site.antennas(), site.radio());
              NumberArray sent = arrays.open("streams");
              NumberArray streams =
                  sent.count() == 0
                      ? null
                      : Layout.arrange(
                          sent, roles, sent.axes() == 4 ? (int) sent.length(1) : 1, site.radio());
              NumberArray cpis = arrays.open(CPIS);
              if (!Arrays.equals(cpis.shape(), new long[] {received.length(0), 4})) {
                throw new UnreadableFileException(file, "needs a row of " + CPIS + " for each CPI");
              }
              InputStream plans = arrays.open(PLANS).bytes();
              var plan = new AtomicReference<BeamPlan>();
              return new ArrayReader(
                  site,
                  received,
                  (double) received.length(0),
                  streams,
                  0,
                  Conventions.OURS,
                  (index, cpi) -> {
                    long[] row =
                        LongStream.range(4 * index, 4 * index + 4)
                            .map(i -> cpis.integer(cpis.placeOf(i)))
                            .toArray();
                    cpi.sequence = row[0];
                    cpi.timeNs = row[1];
                    cpi.beam = (int) row[3];
                    if (index == 0 || row[2] != requireNonNull(plan.get()).id()) {
                      plan.set(
                          plan(
                              file,
                              site,
                              () ->
                                  Objects.requireNonNullElse(
                                      Frames.read(plans, (int) PlanCodec.mostBytes(site)),
                                      new byte[1])));
                    }
                    return requireNonNull(plan.get());
                  });
            });
  }

  private interface Bytes {
    byte[] read() throws IOException;
  }

  private static BeamPlan plan(Path file, Site site, Bytes bytes) throws UnreadableFileException {
    try {
      return PlanCodec.decode(
          RadioProto.BeamPlan.parseFrom(bytes.read()), site, () -> SurfaceLink.of(site));
    } catch (IOException | RefusedException | IllegalArgumentException e) {
      throw new UnreadableFileException(file, "has a damaged plan: " + e.getMessage());
    }
  }

  private static void checkVersion(Path file, long version) throws UnreadableFileException {
    if (version < 1 || version > VERSION) {
      throw new UnreadableFileException(
          file,
          "is an export of format version "
              + version
              + ", and this Periscope reads up to "
              + VERSION);
    }
  }
}
