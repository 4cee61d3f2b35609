package periscope.service;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.SplittableRandom;
import periscope.beam.BeamPlan;
import periscope.control.SiteDesign;
import periscope.detect.Cpi;
import periscope.dsp.GaussianNoise;
import periscope.pipeline.RefusedException;
import periscope.pipeline.ScanProcessor;
import periscope.pipeline.SensorMetrics;
import periscope.proto.RadioProto;
import periscope.site.Site;
import periscope.wire.Frames;
import periscope.wire.PlanCodec;
import periscope.wire.ReportCodec;

/**
 * Runs what the first radio will need before there is one, so that it meets compiled code.
 *
 * <p>Calibration has by then run the detector and tracker on noise. This adds the other sample
 * format, strong targets, the codecs and the making of plans. It is bounded in time.
 */
public final class WarmUp {
  private static final Duration LONGEST = Duration.ofMillis(700);
  private static final int CPIS = 1500;
  private static final int CPIS_PER_PLAN = 30;

  private WarmUp() {}

  public static void run(PreparedSite prepared) {
    long deadlineNs = System.nanoTime() + LONGEST.toNanos();
    Site site = prepared.site();
    BeamPlan plan =
        prepared.design().map(SiteDesign::quickPlan).orElseGet(() -> BeamPlan.plain(site));
    var processor =
        new ScanProcessor(
            prepared.processing(),
            "",
            new SensorMetrics(new SimpleMeterRegistry(), ""),
            report ->
                Frames.of(
                    RadioProto.Downlink.newBuilder()
                        .setReport(ReportCodec.encode(report))
                        .build()));
    Cpi cpi = Cpi.ofNoise(site, plan.shares().size(), new GaussianNoise(new SplittableRandom(1)));
    for (int i = 0; i < CPIS && System.nanoTime() - deadlineNs < 0; i++) {
      cpi.timeNs = Math.round((i + 1) * site.radio().dwellS() * 1e9);
      cpi.beam = i % site.cpisPerScan();
      try {
        processor.process(cpi, plan);
      } catch (RefusedException e) {
        throw new IllegalStateException("the stages refused plain noise", e);
      }
      if (i % CPIS_PER_PLAN == CPIS_PER_PLAN - 1) {
        prepared
            .design()
            .ifPresent(design -> Frames.of(PlanCodec.encode(design.quickPlan(), false)));
      }
    }
  }
}
