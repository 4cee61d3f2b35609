package periscope.formats.chart;

import java.awt.Color;
import java.awt.geom.Ellipse2D;
import java.util.List;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.DeviationRenderer;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Curves with their confidence bands, and scattered points. */
public final class LineChart {
  /** Okabe and Ito's colours, which people with any colour vision can tell apart. */
  private static final int[] COLOURS = {
    0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0xd55e00, 0x56b4e9, 0x000000, 0x999999
  };

  /** A point, with the ends of its interval. */
  public record Point(double x, double y, double low, double high) {
    public static Point at(double x, double y) {
      return new Point(x, y, y, y);
    }
  }

  /** How a series is drawn. */
  public enum Style {
    SOLID,
    DASHED,
    DOTS
  }

  private final String title;
  private final YIntervalSeriesCollection series = new YIntervalSeriesCollection();
  private final DeviationRenderer renderer = new DeviationRenderer();
  private final XYPlot plot;

  public LineChart(String title, String xLabel, String yLabel) {
    this.title = title;
    renderer.setAlpha(0.12f);
    renderer.setDrawSeriesLineAsPath(true);
    plot = new XYPlot(series, Picture.axis(xLabel), Picture.axis(yLabel), renderer);
  }

  /** Adds a series in the colour of that number. Points that are not finite are left out. */
  public LineChart add(String name, int colour, Style style, List<Point> points) {
    var one = new YIntervalSeries(name, false, true);
    for (Point point : points) {
      boolean band = Double.isFinite(point.high() - point.low());
      if (Double.isFinite(point.y())) {
        one.add(
            point.x(), point.y(), band ? point.low() : point.y(), band ? point.high() : point.y());
      }
    }
    int index = series.getSeriesCount();
    series.addSeries(one);
    var paint = new Color(COLOURS[colour % COLOURS.length]);
    renderer.setSeriesPaint(index, paint);
    renderer.setSeriesFillPaint(index, paint);
    renderer.setSeriesStroke(index, Picture.stroke(2, style == Style.DASHED));
    renderer.setSeriesShape(index, new Ellipse2D.Double(-2.5, -2.5, 5, 5));
    renderer.setSeriesLinesVisible(index, style != Style.DOTS);
    renderer.setSeriesShapesVisible(index, style == Style.DOTS);
    return this;
  }

  public LineChart xFrom(double low, double high) {
    plot.getDomainAxis().setRange(low, high);
    return this;
  }

  public LineChart yFrom(double low, double high) {
    plot.getRangeAxis().setRange(low, high);
    return this;
  }

  public Picture picture() {
    return new Picture(title, plot, true, 640, 440);
  }
}
