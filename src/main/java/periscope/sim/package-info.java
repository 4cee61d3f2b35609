/** A simulated sky, radio and surface controller. */
@NullMarked
package periscope.sim;

import org.jspecify.annotations.NullMarked;
