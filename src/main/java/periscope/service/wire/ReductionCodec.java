package periscope.service.wire;

import periscope.config.Configuration;
import periscope.config.ConfigurationException;
import periscope.config.Reduced;
import periscope.proto.RadioProto;
import periscope.service.pipeline.Fault;
import periscope.service.pipeline.RefusedException;
import periscope.site.Radio;

/** What a Hello says of CPIs that their sender has reduced. */
public final class ReductionCodec {
  private ReductionCodec() {}

  public static RadioProto.Reduction encode(Radio small, Reduced from) {
    return RadioProto.Reduction.newBuilder()
        .setSymbols(small.symbols())
        .setSubcarriers(small.subcarriers())
        .setFromSymbols(from.symbols())
        .setFromSubcarriers(from.subcarriers())
        .setRangeM(from.rangeM())
        .setRangeRateMps(from.rateMps())
        .build();
  }

  /** Returns a sensor's configuration for such CPIs. */
  public static Configuration decode(RadioProto.Reduction reduction, Configuration own)
      throws RefusedException {
    Radio radio = own.site().radio();
    var from =
        new Reduced(
            reduction.getFromSymbols(),
            reduction.getFromSubcarriers(),
            reduction.getRangeM(),
            reduction.getRangeRateMps());
    // A recording of reduced CPIs brings the configuration that they have.
    if (own.reducedFrom().isPresent()) {
      return own;
    }
    if (!own.site().plain()
        || from.symbols() != radio.symbols()
        || from.subcarriers() != radio.subcarriers()) {
      throw refusal(
          "they come from "
              + from.symbols()
              + " symbols x "
              + from.subcarriers()
              + " subcarriers and no surface, but this site has "
              + radio.symbols()
              + " x "
              + radio.subcarriers()
              + (own.site().plain() ? "" : " and a surface")
              + "; do both ends have the same configuration?");
    }
    if (reduction.getSymbols() < 1
        || reduction.getSymbols() > from.symbols()
        || reduction.getSubcarriers() < 1
        || reduction.getSubcarriers() > from.subcarriers()) {
      throw refusal("they must have at least one symbol and subcarrier, and no more than before");
    }
    try {
      Configuration reduced =
          own.reducedTo(reduction.getSymbols(), reduction.getSubcarriers(), from);
      // A recording's header is read as a file is, so it must pass the same checks.
      var unused = Configuration.parse("Hello.reduction", reduced.portableYaml());
      return reduced;
    } catch (ConfigurationException e) {
      throw refusal(String.valueOf(e.getMessage()));
    }
  }

  private static RefusedException refusal(String reason) {
    return new RefusedException(Fault.NO_HELLO, "the reduced CPIs cannot be used: " + reason);
  }
}
