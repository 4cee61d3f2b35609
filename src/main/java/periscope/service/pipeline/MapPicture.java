package periscope.service.pipeline;

import java.util.List;
import java.util.stream.IntStream;
import periscope.detection.MapGrid;
import periscope.detection.MapView;
import periscope.dsp.Decibels;

/** A copy of one beam's range-Doppler map, for showing. */
public final class MapPicture {
  /** Stands for the beam where a map holds the highest of all. */
  public static final int ALL_BEAMS = -1;

  public final MapGrid grid;
  public final int beam;
  public final MapView view;
  private final float[] power;

  MapPicture(MapGrid grid, int beam, MapView view, float[] power) {
    this.grid = grid;
    this.beam = beam;
    this.view = view;
    this.power = power;
  }

  public double peakDb() {
    return Decibels.of(
        IntStream.range(0, power.length).mapToDouble(cell -> power[cell]).max().orElseThrow());
  }

  /** Returns a cell's power over the noise's mean, in decibels. */
  public double levelDb(int rate, int range) {
    return Decibels.of(power[rate * grid.rangeM().steps() + range]);
  }

  /** Returns the highest level at a range, over all range rates. */
  public double peakDbAt(int range) {
    float highest = 0;
    for (int cell = range; cell < power.length; cell += grid.rangeM().steps()) {
      highest = Math.max(highest, power[cell]);
    }
    return Decibels.of(highest);
  }

  /** Returns the highest of some beams' maps in each cell. */
  public static MapPicture strongest(List<MapPicture> beams) {
    MapPicture first = beams.get(0);
    float[] highest = beams.size() == 1 ? first.power : first.power.clone();
    for (MapPicture beam : beams.subList(1, beams.size())) {
      for (int cell = 0; cell < highest.length; cell++) {
        highest[cell] = Math.max(highest[cell], beam.power[cell]);
      }
    }
    return new MapPicture(first.grid, ALL_BEAMS, first.view, highest);
  }

  /** Returns the highest level in a block of cells, which may reach past the map's end. */
  public double peakDbIn(int firstRate, int rates, int firstRange, int ranges) {
    int width = grid.rangeM().steps();
    float highest = 0;
    for (int rate = firstRate; rate < Math.min(firstRate + rates, grid.rateMps().steps()); rate++) {
      for (int range = firstRange; range < Math.min(firstRange + ranges, width); range++) {
        highest = Math.max(highest, power[rate * width + range]);
      }
    }
    return Decibels.of(highest);
  }
}
