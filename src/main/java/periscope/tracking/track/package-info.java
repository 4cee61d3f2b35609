/**
 * From plots to tracks. {@link periscope.tracking.track.TargetTracker} serves one sensor or many;
 * the paper's tracker and the textbook's are here to compare with. Internal.
 */
@NullMarked
package periscope.tracking.track;

import org.jspecify.annotations.NullMarked;
