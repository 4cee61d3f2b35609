/** A simulated sky, radio and surface controller. Internal. */
@NullMarked
package periscope.lab.sim;

import org.jspecify.annotations.NullMarked;
