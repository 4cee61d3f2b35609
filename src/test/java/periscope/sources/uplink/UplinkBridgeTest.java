package periscope.sources.uplink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.dsp.Samples;
import periscope.service.replay.CpiSink;
import periscope.site.Vec3;
import periscope.site.beam.BeamPlan;

class UplinkBridgeTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Stations.Phone PHONE =
      new Stations.Phone(0x4601, 1, 0, new Vec3(-30, 20, 0), 150);
  private static final Configuration SITE =
      Configuration.parse("site", new Numerology(2, Stations.TONES, 120e3, 5e-3).defaults(3.5e9));
  private static final int SOUNDINGS = 80;
  private static final int MISSED = 30;

  @TempDir Path memory;

  /** The share of each forwarded CPI that lies in the direct path and stands still. */
  private final List<Double> steady = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(60)
  void anAgentsSoundingsAreForwardedAndAMissedOneIsCounted(boolean old) throws Exception {
    try (var context = new ZContext()) {
      ZMQ.Socket setup = context.createSocket(SocketType.REP);
      ZMQ.Socket indications = context.createSocket(SocketType.XPUB);
      ZMQ.Socket requests = context.createSocket(SocketType.SUB);
      requests.subscribe("");
      requests.setReceiveTimeOut(10);
      var sockets = new E3Agent.Sockets(bind(setup), bind(indications), bind(requests));
      var agent = new FutureTask<>(() -> serve(old, setup, indications, requests));
      new Thread(agent).start();

      try (var source =
          new E3Agent(sockets, memory, old ? List.of(13, 4, 1, 0) : List.of(), () -> false)) {
        assertThat(bridge().run(source, 2)).isEqualTo(new UplinkBridge.Totals(2, 0, 1));
      }

      assertThat(agent.get()).isEqualTo("releaseMessage");
    }
    assertThat(steady).allMatch(share -> share > 0.45);
  }

  @Test
  @Timeout(60)
  void aTracerIsAskedForItsEstimatesAgainAfterItWentAway() throws Exception {
    byte[] stream = Stations.tracer(false, PHONE, SOUNDINGS);
    try (var server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var source = new OaiStation("127.0.0.1", server.getLocalPort(), () -> false)) {
      var station =
          new FutureTask<>(
              () -> {
                byte[] request = {};
                for (int length : new int[] {2000, stream.length}) {
                  try (Socket client = server.accept()) {
                    client.getOutputStream().write(stream, 0, length);
                    request = client.getInputStream().readNBytes(13);
                  }
                }
                return request;
              });
      new Thread(station).start();

      assertThat(bridge().run(source, 2)).isEqualTo(new UplinkBridge.Totals(2, 0, 0));
      assertThat(station.get()).containsExactly(1, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0);
    }
    assertThat(steady).allMatch(share -> share > 0.45);
  }

  private UplinkBridge bridge() {
    return new UplinkBridge(
        SITE,
        UplinkOptions.NONE,
        (phone, site) ->
            new CpiSink() {
              @Override
              public void accept(Cpi cpi, BeamPlan plan) {
                Samples all = cpi.received;
                int count = all.count() / all.planes();
                double size =
                    Math.hypot(
                        IntStream.range(0, count).mapToDouble(all::re).sum(),
                        IntStream.range(0, count).mapToDouble(all::im).sum());
                steady.add(Math.pow(size / count / all.rms(), 2));
              }

              @Override
              public void finish() {}
            });
  }

  private static String bind(ZMQ.Socket socket) {
    return "tcp://127.0.0.1:" + socket.bindToRandomPort("tcp://127.0.0.1");
  }

  /** Plays the agent, and returns the type of the client's last message. */
  private String serve(boolean old, ZMQ.Socket setup, ZMQ.Socket indications, ZMQ.Socket requests)
      throws IOException {
    int rowBytes = 4 * SrsGrid.WIDEST * (old ? 4 * 14 : Stations.ANTENNAS * 6);
    try (OutputStream file = Files.newOutputStream(memory.resolve("e3_ran_buffers"))) {
      file.write(
          old
              ? Stations.bytes(64).putInt(1).putInt(16, rowBytes / 2).array()
              : Stations.bytes(200 + 60).putInt(0x010100).putInt(5).putInt(10).putInt(15).array());
      for (int i = 0; i < SOUNDINGS; i++) {
        file.write(
            old
                ? Stations.grid(List.of(PHONE), i, 4, 14, 13)
                : Stations.grid(List.of(PHONE), i, Stations.ANTENNAS, 6, 1));
      }
    }
    // A client may have to dial and to ask again, so the agent answers whatever comes.
    boolean listening = false;
    boolean published = false;
    while (true) {
      if (waiting(setup)) {
        assertThat(JSON.readTree(setup.recv()).path("e3apProtocolVersion").asText())
            .isEqualTo("1.0.0");
        setup.send(
            "{\"responseCode\": \"positive\", \"dAppIdentifier\": 3, \"ranFunctionList\": [{\"telemetryIdentifierList\": "
                + IntStream.range(1, old ? 7 : 85).boxed().toList()
                + "}]}");
      }
      if (waiting(indications)) {
        listening = indications.recv()[0] == 1;
      }
      byte[] bytes = requests.recv();
      if (bytes == null) {
        continue;
      }
      JsonNode request = JSON.readTree(bytes);
      String type = request.path("type").asText();
      if (published && !type.equals("subscriptionRequest")) {
        return type;
      }
      if (listening && !published && type.equals("subscriptionRequest")) {
        assertThat(request.path("periodicity").asInt(-1)).isZero();
        publish(old, rowBytes, indications);
        published = true;
      }
    }
  }

  private static boolean waiting(ZMQ.Socket socket) {
    return (socket.getEvents() & ZMQ.Poller.POLLIN) != 0;
  }

  private static void publish(boolean old, int rowBytes, ZMQ.Socket indications) {
    for (int i = 0; i < SOUNDINGS; i++) {
      long timeNs = Stations.START_NS + i * Stations.PERIOD_NS;
      String data =
          old
              ? String.format(
                  Locale.ROOT,
                  """
              {"timestamp": %d, "sfn": %d, "slot": %d, "n_rx_ant": 2,
               "iq_samples": {"shm_name": "/e3_ran_buffers", "fh_buffer_index": 0, "fh_write_index": %d}}""",
                  timeNs + i % 3 * 900_000L,
                  i / 2,
                  i % 2 * 10,
                  i)
              : String.format(
                  Locale.ROOT,
                  """
              {"timestamp_tai": %d, "cells": [{"cell_id": 1, "n_rx_ant_srs": 2, "srs_cell_start_sym": 12,
               "srs_iq_samples": {"shm_name": "/e3_ran_buffers", "srs_iq_row_byte_offset": %d},
               "ues": [{"rnti": 17921, "srs_ant_ports": 1, "srs_n_syms": 1, "srs_comb_size": 4, "srs_comb_offset": 1,
                 "srs_start_sym": 13, "srs_t_srs": 10, "srs_sequence_id": 17, "srs_config_idx": 12}]}]}""",
                  timeNs + E3Trace.TAI_NS,
                  i * rowBytes);
      indications.send(
          "{\"type\": \"indicationMessage\", \"dAppIdentifier\": "
              + (i == MISSED ? 4 : 3)
              + ", \"protocolData\": "
              + data
              + "}");
    }
  }
}
