/** From CPIs to plots: the correlators, clutter and noise, and the plot extractor. Internal. */
@NullMarked
package periscope.detection;

import org.jspecify.annotations.NullMarked;
