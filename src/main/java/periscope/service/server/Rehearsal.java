package periscope.service.server;

import java.io.IOException;
import java.util.function.BooleanSupplier;
import periscope.proto.RadioProto;
import periscope.service.wire.Endpoint;
import periscope.site.Site;
import periscope.site.beam.BeamPlan;

/** A made-up radio, on whose CPIs a service has its code compiled before a real one connects. */
public interface Rehearsal {
  /** Sends for about a second, or until it is no longer wanted. */
  void send(
      Site site,
      BeamPlan plan,
      Endpoint service,
      RadioProto.Hello.Builder hello,
      BooleanSupplier wanted)
      throws IOException;
}
