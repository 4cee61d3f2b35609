package periscope.dsp;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteOrder;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Picks the kernels for this JVM, and logs why. */
final class KernelChoice {
  private static final Logger LOG = LoggerFactory.getLogger(KernelChoice.class);

  static final Kernels FASTEST = choose();

  private KernelChoice() {}

  /** Returns the floats in a vector of the fastest kernels. Scalar ones take any number. */
  static int lanes() {
    return FASTEST instanceof ScalarKernels ? 8 : VectorKernels.FLOATS.length();
  }

  private static Kernels choose() {
    Optional<String> obstacle = obstacle();
    if (obstacle.isPresent()) {
      LOG.warn("Using the slow scalar kernels: {}", obstacle.get());
      return new ScalarKernels();
    }
    Kernels kernels = new VectorKernels(Team.ALONE);
    LOG.info("Using {}", kernels);
    return kernels;
  }

  private static Optional<String> obstacle() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return Optional.of(
          "for the fast path, use the periscope launcher or run java --add-modules jdk.incubator.vector");
    }
    if (ByteOrder.nativeOrder() != ByteOrder.LITTLE_ENDIAN) {
      return Optional.of("the vector kernels need a little-endian processor");
    }
    boolean stopsEarly =
        flag("TieredCompilation").equals("true") && !flag("TieredStopAtLevel").equals("4");
    if (stopsEarly || !flag("UseCompiler").equals("true")) {
      return Optional.of("the Vector API is only fast under HotSpot's C2 compiler, which is off");
    }
    if (!flag("UseFMA").equals("true")) {
      return Optional.of("this processor has no fused multiply-add");
    }
    return Optional.empty();
  }

  private static String flag(String name) {
    try {
      var vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm == null ? "" : vm.getVMOption(name).getValue();
    } catch (IllegalArgumentException notHotSpot) {
      return "";
    }
  }
}
