package periscope.sources.uplink;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.zeromq.SocketType;
import org.zeromq.ZMQ;
import periscope.config.ConfigurationException;
import periscope.formats.arrays.UnreadableFileException;
import periscope.service.pipeline.Threads;
import periscope.sources.bridge.Subscription;

/**
 * The soundings of a running station, from its E3 agent on the same host. It subscribes again after
 * a silence.
 */
public final class E3Agent implements SoundingSource {
  private static final Logger LOG = LoggerFactory.getLogger(E3Agent.class);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The times, the cell, the sounding symbols, and each phone's resource. */
  private static final List<Integer> SOUNDINGS =
      List.of(
          4, 5, 6, 7, 9, 33, 44, 52, 53, 62, 63, 65, 66, 67, 68, 69, 70, 71, 73, 78, 81, 82, 83,
          84);

  /** Whole slots and their times, which is all that Aerial 26-1 and OpenAirInterface offer. */
  private static final List<Integer> SLOTS = List.of(1, 4, 5, 6);

  private static final int RAN_FUNCTION = 2;
  private static final Duration SILENCE = Duration.ofSeconds(5);
  private static final int POLLS_FOR_SETUP = 10;
  private static final int MOST_MESSAGE_BYTES = 1 << 20;
  private static final long SLOT_NS = 500_000;

  /** Frames are numbered from 0 to 1023. */
  private static final long CYCLE_NS = 1024 * 20 * SLOT_NS;

  private static final long MOST_LAG_NS = 100_000_000;

  /** The agent's three sockets, as ZeroMQ addresses. */
  public record Sockets(String setup, String indications, String requests) {
    /**
     * Returns those of the agent whose setup port this is. libe3's 9990 has 9991 and 9999, and
     * Aerial's the next two.
     */
    public static Sockets at(String host, int port) {
      String prefix = "tcp://" + host + ":";
      return new Sockets(
          prefix + port, prefix + (port + 1), prefix + (port == 9990 ? 9999 : port + 2));
    }
  }

  private final Sockets sockets;
  private final Subscription subscription;
  private final ZMQ.Socket requests;
  private final E3Memory memory;
  private final SrsReceiver receiver;
  private final List<SrsResource> stated;
  private final BooleanSupplier stopped;
  private final Deque<Sounding> ready = new ArrayDeque<>();
  private List<Integer> telemetry = List.of();
  private int id = -1;
  private boolean subscribed;
  private int cell = -1;
  private long heardNs;
  private long anchorNs;

  /**
   * Connects in the background.
   *
   * @param where a phone's symbol, comb, comb offset and frequency shift, for an agent that offers
   *     only whole slots; or none
   */
  public E3Agent(Sockets sockets, Path sharedMemory, List<Integer> where, BooleanSupplier stopped) {
    this.sockets = sockets;
    this.stopped = stopped;
    if (!where.isEmpty() && where.size() != 4) {
      throw new ConfigurationException(
          "--srs takes four numbers: the symbol, the comb, its offset and the frequency shift, as in 13,4,0,0");
    }
    stated =
        where.isEmpty()
            ? List.of()
            : List.of(
                new SrsResource(
                    0,
                    1,
                    1,
                    where.get(1),
                    where.get(2),
                    where.get(0),
                    0,
                    0,
                    where.get(3),
                    0,
                    0,
                    SrsResource.UNKNOWN,
                    0,
                    0,
                    0));
    memory = new E3Memory(sharedMemory);
    receiver = new SrsReceiver(sockets.setup);
    subscription = new Subscription(sockets.indications, SILENCE);
    requests = subscription.connect(SocketType.PUB, sockets.requests);
  }

  @Override
  public @Nullable Sounding next() throws IOException {
    while (ready.isEmpty() && !stopped.getAsBoolean()) {
      if (id < 0 || System.nanoTime() - heardNs > SILENCE.toNanos()) {
        setUp();
      }
      List<byte[]> parts = subscription.poll();
      if (!parts.isEmpty()) {
        take(parse(parts.get(0)));
      }
      // ZeroMQ drops what is published before its link is up, so this is repeated until it is
      // answered.
      if (id >= 0 && !subscribed && parts.isEmpty()) {
        ObjectNode request =
            message("subscriptionRequest")
                .put("ranFunctionIdentifier", RAN_FUNCTION)
                .put("periodicity", 0);
        telemetry.forEach(request.putArray("telemetryIdentifierList")::add);
        request.putArray("controlIdentifierList");
        requests.send(request.toString());
      }
    }
    return ready.poll();
  }

  private void setUp() throws IOException {
    release();
    byte[] reply = null;
    try (ZMQ.Socket setup = subscription.connect(SocketType.REQ, sockets.setup)) {
      setup.send(
          JSON.createObjectNode()
              .put("type", "setupRequest")
              .put("id", 1)
              .put("e3apProtocolVersion", "1.0.0")
              .put("dAppName", "Periscope")
              .put("dAppVersion", "1")
              .put("vendor", "Periscope")
              .toString());
      for (int poll = 0;
          poll < POLLS_FOR_SETUP && reply == null && !stopped.getAsBoolean();
          poll++) {
        reply = setup.recv();
      }
    }
    if (reply == null) {
      return;
    }
    JsonNode response = parse(reply);
    if (!response.path("responseCode").asText().equals("positive")) {
      throw new IOException("the E3 agent at " + sockets.setup + " turned the setup down");
    }
    var offered = new HashSet<Integer>();
    response
        .path("ranFunctionList")
        .forEach(
            function ->
                function
                    .path("telemetryIdentifierList")
                    .forEach(number -> offered.add(number.asInt())));
    if (stated.isEmpty() && !offered.containsAll(SOUNDINGS)) {
      throw new ConfigurationException(
          "this E3 agent offers only whole slots, so say where the phone sounds with --srs SYMBOL,COMB,OFFSET,SHIFT");
    }
    telemetry = stated.isEmpty() ? SOUNDINGS : SLOTS;
    id = response.path("dAppIdentifier").asInt();
    heardNs = System.nanoTime();
  }

  private void take(JsonNode message) throws IOException {
    // All of an agent's clients share the socket.
    if (message.path("dAppIdentifier").asInt(-2) != id) {
      return;
    }
    heardNs = System.nanoTime();
    String type = message.path("type").asText();
    if (type.equals("subscriptionResponse")
        && !subscribed
        && message.path("responseCode").asText().equals("negative")) {
      throw new IOException("the E3 agent at " + sockets.setup + " turned the subscription down");
    }
    subscribed = true;
    JsonNode data = message.path("protocolData");
    for (JsonNode one : data.has("cells") ? data.path("cells") : List.of(data)) {
      cell = cell < 0 && !one.isMissingNode() ? one.path("cell_id").asInt() : cell;
      if (one.path("cell_id").asInt() == cell && one.has("srs_iq_samples")) {
        var phones = new ArrayList<SrsResource>();
        one.path("ues").forEach(phone -> phones.add(resource(phone)));
        receiver.take(timeNs(data), memory.soundings(one), phones, ready);
      } else if (one.path("cell_id").asInt() == cell && one.has("iq_samples")) {
        receiver.take(timeNs(data), memory.slot(one), stated, ready);
      }
    }
  }

  /**
   * The software's stamp jitters, so without TAI it only says which cycle of frames the slot is in.
   */
  private long timeNs(JsonNode data) {
    if (data.path("timestamp_tai").asLong() > 0) {
      return data.path("timestamp_tai").asLong() - E3Trace.TAI_NS;
    }
    long stampNs = data.path("timestamp").asLong();
    long slotNs = (20 * data.path("sfn").asLong() + data.path("slot").asLong()) * SLOT_NS;
    long lagNs = Math.floorMod(stampNs - slotNs - anchorNs + CYCLE_NS / 2, CYCLE_NS) - CYCLE_NS / 2;
    if (Math.abs(lagNs) > MOST_LAG_NS) {
      anchorNs += lagNs;
      return stampNs;
    }
    return stampNs - lagNs;
  }

  private static SrsResource resource(JsonNode phone) {
    ToIntFunction<String> srs = key -> phone.path("srs_" + key).asInt();
    return new SrsResource(
        phone.path("rnti").asInt(),
        srs.applyAsInt("ant_ports"),
        srs.applyAsInt("n_syms"),
        srs.applyAsInt("comb_size"),
        srs.applyAsInt("comb_offset"),
        srs.applyAsInt("start_sym"),
        srs.applyAsInt("cyclic_shift"),
        srs.applyAsInt("freq_position"),
        srs.applyAsInt("freq_shift"),
        srs.applyAsInt("freq_hopping"),
        srs.applyAsInt("t_srs"),
        Math.max(0, srs.applyAsInt("sequence_id")),
        srs.applyAsInt("config_idx"),
        srs.applyAsInt("bandwidth_idx"),
        srs.applyAsInt("group_seq_hopping"));
  }

  private JsonNode parse(byte[] bytes) throws IOException {
    try {
      if (bytes.length <= MOST_MESSAGE_BYTES) {
        return JSON.readTree(bytes);
      }
    } catch (JacksonException | CharConversionException e) {
      LOG.debug("not JSON", e);
    }
    throw new UnreadableFileException(
        sockets.setup,
        "sends a message that is no JSON of up to 1 MiB; OpenAirInterface needs encoding = \"json\" in its E3Configuration");
  }

  private ObjectNode message(String type) {
    return JSON.createObjectNode().put("type", type).put("id", 2).put("dAppIdentifier", id);
  }

  private void release() {
    if (id >= 0) {
      requests.send(message("releaseMessage").toString());
    }
    id = -1;
    subscribed = false;
  }

  @Override
  public void close() {
    release();
    // The release must leave before the socket closes.
    Threads.sleep(Duration.ofMillis(100));
    subscription.close();
  }
}
