/**
 * Learns a site as it was built from the surface's own return, and watches that it stays so.
 * Internal.
 */
@NullMarked
package periscope.lab.calibrate;

import org.jspecify.annotations.NullMarked;
