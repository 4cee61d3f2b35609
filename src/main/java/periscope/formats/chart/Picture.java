package periscope.formats.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.block.BlockBorder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.ui.RectangleInsets;

/** A finished chart, in the one style that all of them share. */
public final class Picture {
  static final Font SMALL = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Color GRID = new Color(0xdddddd);

  final JFreeChart chart;
  private final int width;
  private final int height;

  Picture(String title, XYPlot plot, boolean legend, int width, int height) {
    this.width = width;
    this.height = height;
    plot.setBackgroundPaint(Color.WHITE);
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    chart = new JFreeChart(title, TITLE, plot, legend);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(6, 6, 6, 14));
    if (legend) {
      chart.getLegend().setItemFont(SMALL);
      chart.getLegend().setFrame(BlockBorder.NONE);
    }
  }

  public String title() {
    return chart.getTitle().getText();
  }

  public byte[] png() throws IOException {
    return png(List.of(this));
  }

  /** Returns one image of several charts, each below the one before. */
  public static byte[] png(List<Picture> panels) throws IOException {
    var image =
        new BufferedImage(
            panels.stream().mapToInt(panel -> panel.width).max().orElseThrow(),
            panels.stream().mapToInt(panel -> panel.height).sum(),
            BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = image.createGraphics();
    for (Picture panel : panels) {
      panel.chart.draw(pen, new Rectangle(image.getWidth(), panel.height));
      pen.translate(0, panel.height);
    }
    pen.dispose();
    return ChartUtils.encodeAsPNG(image);
  }

  static NumberAxis axis(String label) {
    var axis = new NumberAxis(label);
    axis.setLabelFont(SMALL);
    axis.setTickLabelFont(SMALL);
    axis.setAutoRangeIncludesZero(false);
    axis.setStandardTickUnits(NumberAxis.createStandardTickUnits(Locale.ROOT));
    return axis;
  }

  static BasicStroke stroke(float width, boolean dashed) {
    return new BasicStroke(
        width,
        BasicStroke.CAP_BUTT,
        BasicStroke.JOIN_ROUND,
        1,
        dashed ? new float[] {6, 4} : null,
        0);
  }
}
