package periscope.formats.chart;

import java.awt.Color;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.annotations.XYShapeAnnotation;
import org.jfree.chart.annotations.XYTextAnnotation;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.xy.XYBlockRenderer;
import org.jfree.chart.title.PaintScaleLegend;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.xy.DefaultXYZDataset;
import periscope.site.Axis;
import periscope.site.Direction;
import periscope.site.Sector;
import periscope.site.beam.BeamPlan;
import periscope.site.beam.DesignModel;
import periscope.site.beam.Guard;
import periscope.site.beam.PatternMap;

/** Levels in decibels over two axes, with boxes and a contour drawn in. */
public final class HeatMap {
  /** From dark to light with steadily rising lightness, so that it also reads in grey. */
  private static final int[] RAMP = {0x0b0826, 0x2c3a80, 0x1f8a8c, 0x72cc58, 0xfde725};

  private static final int SHADES = 128;

  /** A level for each cell. */
  public interface Levels {
    double db(int row, int column);
  }

  private final Axis x;
  private final Axis y;
  private final Levels levels;
  private final XYPlot plot;
  private final LookupPaintScale scale;

  public HeatMap(
      String xLabel, Axis x, String yLabel, Axis y, Levels levels, double lowDb, double highDb) {
    this.x = x;
    this.y = y;
    this.levels = levels;
    var cells = new double[3][x.steps() * y.steps()];
    for (int i = 0; i < cells[0].length; i++) {
      int row = i / x.steps();
      cells[0][i] = x.at(i % x.steps());
      cells[1][i] = y.at(row);
      cells[2][i] = Math.max(lowDb, Math.min(highDb, levels.db(row, i % x.steps())));
    }
    var data = new DefaultXYZDataset();
    data.addSeries("levels", cells);
    scale = new LookupPaintScale(lowDb, highDb, Color.BLACK);
    for (int shade = 0; shade < SHADES; shade++) {
      scale.add(lowDb + (highDb - lowDb) * shade / SHADES, colour((double) shade / SHADES));
    }
    var renderer = new XYBlockRenderer();
    renderer.setPaintScale(scale);
    renderer.setBlockWidth(cell(x));
    renderer.setBlockHeight(cell(y));
    plot = new XYPlot(data, axis(xLabel, x), axis(yLabel, y), renderer);
  }

  /**
   * Returns a beam's two-way pattern, with its subvolume, the guarded regions and the 3 dB contour.
   */
  public static Picture ofBeam(DesignModel model, BeamPlan plan, int beam, PatternMap map) {
    var chart =
        new HeatMap(
            "Azimuth (degrees)",
            map.azimuths(),
            "Elevation (degrees)",
            map.elevations(),
            map::levelDb,
            -50,
            0);
    for (Guard guard : model.settings().guards()) {
      Color colour =
          switch (guard.kind()) {
            case SIDELOBES -> Color.LIGHT_GRAY;
            case EAVESDROPPER -> new Color(0xff8ad8);
            case JAMMER -> new Color(0xff9d3c);
          };
      chart.box(guard.sector(), guard.name(), colour, guard.kind() == Guard.Kind.SIDELOBES);
    }
    chart.box(model.site().scan().subvolume(beam), "", new Color(0xd7191c), false);
    chart.contour(-3, Color.BLACK);
    Direction to = plan.beams().get(beam).direction();
    return chart.picture(
        String.format(
            Locale.ROOT,
            "Beam %d at %.1f°, %.1f°: subvolume in red, 3 dB contour in black",
            beam,
            to.azimuthDeg(),
            to.elevationDeg()),
        "Two-way pattern (dB)");
  }

  public Picture picture(String title, String scaleLabel) {
    var picture = new Picture(title, plot, false, 860, 560);
    var legend = new PaintScaleLegend(scale, Picture.axis(scaleLabel));
    legend.setPosition(RectangleEdge.RIGHT);
    legend.setMargin(8, 8, 44, 0);
    picture.chart.addSubtitle(legend);
    return picture;
  }

  /** Draws a line through points (x, y), and names it at the first. */
  public void path(List<double[]> points, String label) {
    var line = new Path2D.Double();
    double[] first = points.get(0);
    line.moveTo(first[0], first[1]);
    points.forEach(point -> line.lineTo(point[0], point[1]));
    plot.addAnnotation(
        new XYShapeAnnotation(line, Picture.stroke(1.5f, false), new Color(0xff2020)));
    var text = new XYTextAnnotation(label, first[0], first[1]);
    text.setTextAnchor(TextAnchor.BOTTOM_LEFT);
    text.setFont(Picture.SMALL);
    text.setPaint(Color.WHITE);
    plot.addAnnotation(text);
  }

  /** Draws a white ring of so many pixels' radius. */
  public void mark(double atX, double atY, int radius) {
    double wide = radius * (x.span() + cell(x)) / 700;
    double high = radius * (y.span() + cell(y)) / 470;
    plot.addAnnotation(
        new XYShapeAnnotation(
            new Ellipse2D.Double(atX - wide, atY - high, 2 * wide, 2 * high),
            Picture.stroke(1.2f, false),
            Color.WHITE));
  }

  private void box(Sector sector, String label, Color colour, boolean dashed) {
    plot.addAnnotation(
        new XYShapeAnnotation(
            new Rectangle2D.Double(
                sector.azimuthFromDeg(),
                sector.elevationFromDeg(),
                sector.azimuthToDeg() - sector.azimuthFromDeg(),
                sector.elevationToDeg() - sector.elevationFromDeg()),
            Picture.stroke(1.8f, dashed),
            colour));
    var text = new XYTextAnnotation(" " + label, sector.azimuthFromDeg(), sector.elevationToDeg());
    text.setTextAnchor(dashed ? TextAnchor.TOP_LEFT : TextAnchor.BOTTOM_LEFT);
    text.setFont(Picture.SMALL);
    text.setPaint(colour);
    plot.addAnnotation(text);
  }

  /** Marching squares: joins the places where the level crosses the edges of each cell. */
  private void contour(double levelDb, Color colour) {
    int[][] corners = {{0, 0}, {0, 1}, {1, 1}, {1, 0}, {0, 0}};
    for (int row = 0; row < y.steps() - 1; row++) {
      for (int column = 0; column < x.steps() - 1; column++) {
        double[] start = null;
        for (int edge = 0; edge < 4; edge++) {
          int[] a = corners[edge];
          int[] b = corners[edge + 1];
          double from = levels.db(row + a[0], column + a[1]) - levelDb;
          double to = levels.db(row + b[0], column + b[1]) - levelDb;
          if ((from < 0) == (to < 0)) {
            continue;
          }
          double along = from / (from - to);
          double[] crossing = {
            x.at(column + a[1] + along * (b[1] - a[1])), y.at(row + a[0] + along * (b[0] - a[0]))
          };
          if (start != null) {
            plot.addAnnotation(
                new XYLineAnnotation(
                    start[0],
                    start[1],
                    crossing[0],
                    crossing[1],
                    Picture.stroke(1.5f, false),
                    colour));
          }
          start = start == null ? crossing : null;
        }
      }
    }
  }

  private static NumberAxis axis(String label, Axis values) {
    NumberAxis axis = Picture.axis(label);
    axis.setRange(values.from() - cell(values) / 2, values.to() + cell(values) / 2);
    return axis;
  }

  private static double cell(Axis axis) {
    return axis.step() > 0 ? axis.step() : 1;
  }

  private static Color colour(double share) {
    double at = share * (RAMP.length - 1);
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int low = RAMP[(int) at] >> shift & 0xff;
      int high = RAMP[(int) at + 1] >> shift & 0xff;
      rgb |= (int) (low + (at % 1) * (high - low)) << shift;
    }
    return new Color(rgb);
  }
}
