/** From plots to tracks: track-before-detect over a sliding window of scans. Internal. */
@NullMarked
package periscope.tracking.track;

import org.jspecify.annotations.NullMarked;
