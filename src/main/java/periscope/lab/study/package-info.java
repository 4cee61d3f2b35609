/** Monte Carlo studies on the service's own beam design, detector and tracker. Internal. */
@NullMarked
package periscope.lab.study;

import org.jspecify.annotations.NullMarked;
