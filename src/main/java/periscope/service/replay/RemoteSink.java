package periscope.service.replay;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import periscope.config.Configuration;
import periscope.detection.Cpi;
import periscope.proto.RadioProto;
import periscope.service.wire.CpiCodec;
import periscope.service.wire.Endpoint;
import periscope.service.wire.PlanCodec;
import periscope.service.wire.RadioClient;
import periscope.service.wire.ReductionCodec;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** Sends CPIs to a service, each plan before the first CPI that was made under it. */
public final class RemoteSink implements CpiSink {
  private static final Logger LOG = LoggerFactory.getLogger(RemoteSink.class);

  private final Site site;
  private final RadioClient client;
  private final AtomicLong refusals = new AtomicLong();
  private @Nullable BeamPlan sent;

  public RemoteSink(
      Endpoint service,
      RadioProto.Hello.Builder hello,
      Configuration configuration,
      Consumer<RadioProto.ScanReport> reports)
      throws IOException {
    site = configuration.site();
    configuration
        .reducedFrom()
        .ifPresent(from -> hello.setReduction(ReductionCodec.encode(site.radio(), from)));
    client =
        new RadioClient(
            service,
            hello.setOwnPlans(!site.plain()).build(),
            message -> {
              if (message.hasReport()) {
                reports.accept(message.getReport());
              }
              if (message.hasRefusal() && Long.bitCount(refusals.incrementAndGet()) == 1) {
                LOG.warn(
                    "The service refused: {} ({} so far)",
                    message.getRefusal().getReason(),
                    refusals.get());
              }
            });
  }

  @Override
  public void accept(Cpi cpi, BeamPlan plan) throws IOException {
    if (!site.plain() && (sent == null || sent.id() != plan.id())) {
      client.send(RadioProto.Uplink.newBuilder().setPlan(PlanCodec.encode(plan, true)).build());
      sent = plan;
    }
    client.send(CpiCodec.message(cpi, cpi.streams.planes() > 0));
  }

  @Override
  public void finish() throws IOException {
    client.finish();
  }

  @Override
  public void close() throws IOException {
    client.close();
  }
}
