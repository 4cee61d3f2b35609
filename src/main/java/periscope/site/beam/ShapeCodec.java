package periscope.site.beam;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.ejml.data.ZMatrixRMaj;

/** Designed shapes as plain numbers, for the cache. What they achieve is judged anew. */
public final class ShapeCodec {
  private ShapeCodec() {}

  public static double[] encode(List<BeamShape> shapes) {
    DoubleStream.Builder out = DoubleStream.builder();
    for (BeamShape shape : shapes) {
      SurfacePattern pattern = shape.candidate.pattern();
      put(pattern.phasesRad(), out);
      put(pattern.amplitudes(), out);
      put(Arrays.stream(pattern.states()).asDoubleStream().toArray(), out);
      out.add(shape.candidate.beta()).add(shape.candidate.feeds().size());
      for (ZMatrixRMaj feed : shape.candidate.feeds()) {
        out.add(feed.numRows).add(feed.numCols);
        Arrays.stream(feed.data, 0, feed.getDataLength()).forEach(out);
      }
    }
    return out.build().toArray();
  }

  /** The designer and the users must be those that the shapes were designed for. */
  public static List<BeamShape> decode(double[] numbers, BeamDesigner designer, UserBeams users) {
    DoubleBuffer in = DoubleBuffer.wrap(numbers);
    var shapes = new ArrayList<BeamShape>();
    for (int beam = 0; in.hasRemaining(); beam++) {
      var pattern =
          new SurfacePattern(
              take(in), take(in), Arrays.stream(take(in)).mapToInt(state -> (int) state).toArray());
      double beta = in.get();
      var feeds = new ArrayList<ZMatrixRMaj>();
      for (int left = (int) in.get(); left > 0; left--) {
        var feed = new ZMatrixRMaj((int) in.get(), (int) in.get());
        in.get(feed.data);
        feeds.add(feed);
      }
      Candidate judged = designer.problem(beam, users).judge(pattern, List.copyOf(feeds), beta);
      shapes.add(designer.shape(beam, judged, true));
    }
    return List.copyOf(shapes);
  }

  private static void put(double[] values, DoubleStream.Builder out) {
    out.add(values.length);
    Arrays.stream(values).forEach(out);
  }

  private static double[] take(DoubleBuffer in) {
    var values = new double[(int) in.get()];
    in.get(values);
    return values;
  }
}
