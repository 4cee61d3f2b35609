/** From plots to tracks: track-before-detect over a sliding window of scans. */
@NullMarked
package periscope.track;

import org.jspecify.annotations.NullMarked;
