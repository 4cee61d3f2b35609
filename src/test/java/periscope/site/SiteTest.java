package periscope.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.ejml.data.ZMatrixRMaj;
import org.junit.jupiter.api.Test;
import periscope.config.Configuration;

class SiteTest {
  private final Site site = Configuration.defaults().site();

  @Test
  void theDefaultNumerologyHasThePapersResolutionsAndLimits() {
    Radio radio = site.radio();
    assertThat(radio.rangeResolutionM()).isCloseTo(6.51, within(0.005));
    assertThat(radio.rateResolutionMps()).isCloseTo(9.37, within(0.005));
    assertThat(radio.unambiguousRangeM()).isCloseTo(208.19, within(0.005));
    assertThat(radio.unambiguousRateMps() / 2).isCloseTo(299.79, within(0.005));
    assertThat(radio.cyclicPrefixRangeM()).isCloseTo(713.79, within(0.1));
  }

  @Test
  void theLinkFollowsFriisElementByElement() {
    Vec3 path =
        site.station()
            .positionM()
            .plus(site.station().transmit().offset(7))
            .minus(site.originM().plus(site.aperture().offset(20)));
    double wavelengthM = Radio.LIGHT_MPS / site.radio().frequencyHz(31);
    double modulus = Math.PI * path.y() / path.norm() * wavelengthM / (4 * Math.PI * path.norm());
    ZMatrixRMaj link = SurfaceLink.of(site).transmit().at(31);
    assertThat(link.getReal(20, 7))
        .isCloseTo(modulus * Math.cos(2 * Math.PI * path.norm() / wavelengthM), within(1e-8));
    assertThat(link.getImag(20, 7))
        .isCloseTo(-modulus * Math.sin(2 * Math.PI * path.norm() / wavelengthM), within(1e-8));
  }

  @Test
  void elementsRunAlongXAndThenUp() {
    var panel = new Panel(3, 2, 1, 10);
    assertThat(List.of(panel.offset(0), panel.offset(2), panel.offset(3)))
        .containsExactly(new Vec3(-1, 0, -5), new Vec3(1, 0, -5), new Vec3(-1, 0, 5));
  }

  @Test
  void aDegreeOnTheEarthHasItsKnownLength() {
    // At 45 degrees, WGS-84 has 111,132 m in a degree of latitude and 78,847 m in one of longitude.
    var facingEast = new Location(45, 179.9995, 100, 90);
    Location.Geodetic ahead = facingEast.place(new Vec3(0, 78.847, 5));
    assertThat(ahead.longitudeDeg()).isCloseTo(-179.9995, within(1e-7));
    assertThat(ahead.heightM()).isCloseTo(105, within(0.01));
    assertThat(facingEast.place(new Vec3(111.132, 0, 0)).latitudeDeg())
        .isCloseTo(44.999, within(1e-7));
  }
}
