/** Monte Carlo studies on the service's own beam design, detector and tracker. */
@NullMarked
package periscope.study;

import org.jspecify.annotations.NullMarked;
