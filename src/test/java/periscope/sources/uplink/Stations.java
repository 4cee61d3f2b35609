package periscope.sources.uplink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import periscope.dsp.ComplexMatrix;
import periscope.site.Radio;
import periscope.site.Vec3;

/**
 * What Aerial and OpenAirInterface write, for a station with two antennas whose phones sound every
 * 5 ms.
 */
public final class Stations {
  static final int ANTENNAS = 2;
  static final int TONES = 144;
  static final int COMB = 4;
  static final int SYMBOL = 13;
  static final long START_NS = 1_700_000_000_000_000_000L;
  static final long PERIOD_NS = 5_000_000;
  private static final double WAVELENGTH_M = Radio.LIGHT_MPS / 3.5e9;
  private static final int BINS = 1024;

  private Stations() {}

  /** A phone on the boresight's side, whose channel is the direct path, a wall and a mover. */
  record Phone(int rnti, int ports, int cyclicShift, Vec3 placeM, double wallM) {
    SrsResource resource() {
      return new SrsResource(
          rnti, ports, 1, COMB, 1, SYMBOL, cyclicShift, 0, 0, 0, 10, 17, 12, 0, 0);
    }

    /** Returns [antenna][tone], with a phase and a timing of the sounding's own. */
    ComplexMatrix channel(int sounding) {
      var own = new SplittableRandom(31L * rnti + sounding);
      double phase = 2 * Math.PI * own.nextDouble();
      double lateM = 3 * own.nextDouble();
      Vec3 mover = moverAt(sounding * PERIOD_NS * 1e-9);
      double[][] paths = {
        {0, placeM.x() / placeM.norm(), 1},
        {wallM, -0.5, 0.9},
        {mover.minus(placeM).norm() + mover.norm() - placeM.norm(), mover.x() / mover.norm(), 0.04}
      };
      var channel = new ComplexMatrix(ANTENNAS, TONES);
      for (int i = 0; i < ANTENNAS * TONES; i++) {
        for (double[] path : paths) {
          double cycles =
              (path[0] + lateM) * (i % TONES - TONES / 2) * COMB * 30e3 / Radio.LIGHT_MPS
                  + path[0] / WAVELENGTH_M;
          int antenna = i / TONES;
          double angle = phase - 2 * Math.PI * cycles + Math.PI * antenna * path[1];
          channel.re[i] += (float) (path[2] * Math.cos(angle));
          channel.im[i] += (float) (path[2] * Math.sin(angle));
        }
        channel.re[i] += (float) (0.1 * own.nextGaussian());
        channel.im[i] += (float) (0.1 * own.nextGaussian());
      }
      return channel;
    }
  }

  static Vec3 moverAt(double timeS) {
    return new Vec3(0, 70 + 3 * timeS, 0);
  }

  /**
   * Returns [antenna][symbol][3276] halves, with the phones in one of the symbols. A later port is
   * a weaker copy.
   */
  static byte[] grid(List<Phone> phones, int sounding, int antennas, int symbols, int row) {
    var sum = new float[2 * antennas * symbols * SrsGrid.WIDEST];
    for (Phone phone : phones) {
      ComplexMatrix channel = phone.channel(sounding);
      ComplexMatrix pilot = phone.resource().pilot();
      for (int port = 0; port < phone.ports; port++) {
        for (int i = 0; i < ANTENNAS * TONES; i++) {
          int tone = i % TONES;
          double angle =
              Math.atan2(channel.im[i], channel.re[i])
                  + Math.atan2(pilot.im[tone], pilot.re[tone])
                  + 2 * Math.PI * tone * port / phone.ports;
          double size = Math.hypot(channel.re[i], channel.im[i]) / (1 + port);
          int at = 2 * ((i / TONES * symbols + row) * SrsGrid.WIDEST + 1 + COMB * tone);
          sum[at] += (float) (size * Math.cos(angle));
          sum[at + 1] += (float) (size * Math.sin(angle));
        }
      }
    }
    ByteBuffer halves = bytes(2 * sum.length);
    for (float value : sum) {
      int bits = Float.floatToIntBits(value);
      halves.putShort(
          Math.abs(value) < 1e-4
              ? 0
              : (short) ((bits >> 16 & 0x8000) | (((bits & 0x7fffffff) >> 13) - (112 << 10))));
    }
    return halves.array();
  }

  /** Returns an E3 trace. The function gives the phones of each sounding. */
  static byte[] trace(boolean old, int soundings, IntFunction<List<Phone>> present) {
    var file = new ByteArrayOutputStream();
    file.writeBytes(
        bytes(16).put("E3RT".getBytes(UTF_8)).putInt(old ? 0x010100 : 0x010200).array());
    int each = old ? 65 : 74;
    for (int sounding = 0; sounding < soundings; sounding++) {
      List<Phone> phones = present.apply(sounding);
      byte[] grid = grid(phones, sounding, ANTENNAS, 1, 0);
      ByteBuffer record = bytes(44 + (each + 8) * phones.size() + grid.length);
      long timeNs = START_NS + sounding * PERIOD_NS;
      record.putInt(2).putInt(record.limit() - 8).putLong(timeNs).putLong(timeNs + E3Trace.TAI_NS);
      record
          .putShort(32, (short) ANTENNAS)
          .put(34, (byte) SYMBOL)
          .put(35, (byte) 1)
          .putShort(36, (short) phones.size());
      for (int i = 0; i < phones.size(); i++) {
        Phone phone = phones.get(i);
        int at = 40 + each * i;
        record
            .putShort(at, (short) phone.rnti)
            .put(
                at + 31,
                new byte[] {(byte) phone.ports, 1, 1, COMB, 1, SYMBOL, (byte) phone.cyclicShift})
            .put(at + 43, (byte) 10);
        if (!old) {
          record.put(at + 65, new byte[] {17, 0, 12});
        }
      }
      file.writeBytes(
          record.position(40 + each * phones.size()).putInt(grid.length).put(grid).array());
    }
    return file.toByteArray();
  }

  /**
   * Returns a T tracer's stream: the list of events, and then the estimates in FFT order. That of
   * 2024 has one antenna and no port.
   */
  static byte[] tracer(boolean old, Phone phone, int soundings) {
    var stream = new ByteArrayOutputStream();
    byte[] list =
        ("ID = OTHER\n    FORMAT = int,a\nID = "
                + TTracer.EVENT
                + "\n    FORMAT = int,gNB_ID : int,rnti : int,frame : int,subframe : int,antenna : "
                + (old ? "buffer,chest_t" : "int,port : buffer,chest_f")
                + "\n")
            .getBytes(UTF_8);
    stream.writeBytes(event(0, -1, 4 + list.length).putInt(list.length).put(list).array());
    stream.writeBytes(event(0, -2, 0).array());
    for (int sounding = 0; sounding < soundings; sounding++) {
      long timeNs = START_NS + sounding * PERIOD_NS + sounding * 7919L % 400 * 1000;
      ComplexMatrix channel = phone.channel(sounding);
      stream.writeBytes(event(timeNs, 0, 4).array());
      for (int antenna = 0; antenna < (old ? 1 : ANTENNAS); antenna++) {
        ByteBuffer event =
            event(timeNs, 1, (old ? 24 : 28) + 4 * BINS)
                .putInt(0)
                .putInt(phone.rnti)
                .putLong(0)
                .putInt(antenna);
        (old ? event : event.putInt(0)).putInt(4 * BINS);
        for (int tone = 0; tone < TONES; tone++) {
          int at = event.position() + 4 * Math.floorMod(COMB * (tone - TONES / 2), BINS);
          event
              .putShort(at, (short) (1000 * channel.re[antenna * TONES + tone]))
              .putShort(at + 2, (short) (1000 * channel.im[antenna * TONES + tone]));
        }
        stream.writeBytes(event.array());
      }
    }
    return stream.toByteArray();
  }

  /** Returns a short good file to mutate. */
  public static byte[] seed(boolean trace) {
    var phone = new Phone(1, 2, 0, new Vec3(0, 9, 0), 90);
    return trace ? trace(false, 10, unused -> List.of(phone)) : tracer(false, phone, 10);
  }

  static ByteBuffer bytes(int count) {
    return ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static ByteBuffer event(long timeNs, int number, int length) {
    return bytes(24 + length)
        .putInt(20 + length)
        .putLong(timeNs / 1_000_000_000)
        .putLong(timeNs % 1_000_000_000)
        .putInt(number);
  }
}
