/** Learns what stands still, and how loud each cell of a map usually is. Internal. */
@NullMarked
package periscope.detection.clutter;

import org.jspecify.annotations.NullMarked;
