package periscope.service.monitor;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Locale;
import java.util.stream.IntStream;
import periscope.detection.MapView;
import periscope.service.pipeline.MapPicture;
import periscope.site.Axis;

/**
 * A part of a range-Doppler map, thinned to a screen's worth of cells. Each keeps its block's peak.
 */
final class ThinMap {
  /** What lies between two values of an axis. */
  record Window(double from, double to) {
    static final Window WHOLE = new Window(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  private record Blocks(int first, int size, Axis axis) {
    static Blocks of(Axis whole, Window window, int most) {
      int first = (int) Math.floor(cell(whole, window.from()));
      int cells = Math.max(1, (int) Math.ceil(cell(whole, window.to())) - first + 1);
      int size = (cells + most - 1) / most;
      int count = (cells + size - 1) / size;
      double middle = first + (size - 1) / 2.0;
      return new Blocks(
          first, size, new Axis(whole.at(middle), whole.at(middle + (count - 1.0) * size), count));
    }

    private static double cell(Axis axis, double value) {
      return axis.steps() == 1
          ? 0
          : Math.max(0, Math.min(1, (value - axis.from()) / axis.span())) * (axis.steps() - 1);
    }
  }

  private final int beam;
  private final MapView view;
  private final Axis rangeM;
  private final Axis rateMps;

  /** In tenths of a decibel, as [range rate][range]. */
  private final short[] levels;

  ThinMap(MapPicture picture, Window ranges, int mostRanges, Window rates, int mostRates) {
    Blocks across = Blocks.of(picture.grid.rangeM(), ranges, mostRanges);
    Blocks up = Blocks.of(picture.grid.rateMps(), rates, mostRates);
    beam = picture.beam;
    view = picture.view;
    rangeM = across.axis();
    rateMps = up.axis();
    levels = new short[rangeM.steps() * rateMps.steps()];
    for (int i = 0; i < levels.length; i++) {
      double levelDb =
          picture.peakDbIn(
              up.first() + i / rangeM.steps() * up.size(),
              up.size(),
              across.first() + i % rangeM.steps() * across.size(),
              across.size());
      levels[i] =
          (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.rint(10 * levelDb)));
    }
  }

  /** Keeps only the highest level at each range. */
  ThinMap(ThinMap whole) {
    beam = whole.beam;
    view = whole.view;
    rangeM = whole.rangeM;
    rateMps = new Axis(0, 0, 1);
    levels = new short[rangeM.steps()];
    for (int range = 0; range < levels.length; range++) {
      levels[range] = (short) Math.rint(10 * whole.peakDbAt(range));
    }
  }

  int bytes() {
    return Short.BYTES * levels.length;
  }

  Axis rangeM() {
    return rangeM;
  }

  /** Returns the highest level at a range, over all range rates. */
  double peakDbAt(int range) {
    return IntStream.range(0, rateMps.steps())
            .map(rate -> levels[rate * rangeM.steps() + range])
            .max()
            .orElseThrow()
        / 10.0;
  }

  ObjectNode json() {
    ObjectNode json =
        Views.object()
            .put("beam", beam)
            .put("scene", view.name().toLowerCase(Locale.ROOT))
            .put("fixed_scene", view == MapView.FIXED);
    json.set("range_m", Views.axis(rangeM));
    json.set("range_rate_mps", Views.axis(rateMps));
    ArrayNode rows = json.putArray("levels_db");
    for (int rate = 0; rate < rateMps.steps(); rate++) {
      ArrayNode row = rows.addArray();
      for (int range = 0; range < rangeM.steps(); range++) {
        row.add(levels[rate * rangeM.steps() + range] / 10.0);
      }
    }
    return json;
  }
}
